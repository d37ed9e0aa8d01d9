//! Writes the numbers of lines, offsets and rows, of which a search may print millions.

use std::io::{self, Write};

/// Writes a number in decimal, faster than `write!` does.
#[inline]
pub fn write_number(out: &mut impl Write, mut number: u64) -> io::Result<()> {
    let mut digits = [0; 20];
    let mut start = 20;
    while start == 20 || number > 0 {
        start -= 1;
        digits[start] = b'0' + (number % 10) as u8;
        number /= 10;
    }
    out.write_all(&digits[start..])
}
