//! Finds HTTP headers in whatever case they were sent.

use packmatch::memmem::FinderBuilder;

fn main() {
    let response = b"HTTP/1.1 200 OK\r\nSet-Cookie: a=1\r\nServer: x\r\nSET-COOKIE: b=2\r\n\r\n";
    let mut builder = FinderBuilder::new();
    builder.ascii_case_insensitive(true);
    let name = "\r\nset-cookie:";
    println!("all: {:?}", builder.build_forward(name).find_iter(response).collect::<Vec<_>>());
    println!("last: {:?}", builder.build_reverse(name).rfind(response));
}
