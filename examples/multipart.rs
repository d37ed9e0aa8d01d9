//! Splits a multipart body as it arrives, passing on each byte as soon as it cannot begin a boundary.

use packmatch::stream::Searcher;

fn main() {
    let boundary = b"\r\n--frontier";
    let body = b"first part\r\n--frontiersecond\r\n-- part\r\n--frontierthird";
    let mut searcher = Searcher::new(boundary);
    // The bytes not yet passed on.
    let mut held = Vec::new();
    // The stream offset of the first held byte.
    let mut held_from = 0;
    for packet in body.chunks(9) {
        held.extend_from_slice(packet);
        for start in searcher.push(packet) {
            let data_len = (start - held_from) as usize;
            println!("data \"{}\", end of part", held[..data_len].escape_ascii());
            held.drain(..data_len + boundary.len());
            held_from = start + boundary.len() as u64;
        }
        let free = held.len() - searcher.pending();
        println!(
            "data \"{}\", {} held back",
            held.drain(..free).as_slice().escape_ascii(),
            searcher.pending()
        );
        held_from += free as u64;
    }
}
