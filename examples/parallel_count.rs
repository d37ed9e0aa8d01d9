//! Counts the failed requests of a large log on all cores.

use packmatch::parallel;

fn main() {
    let status = |request: u32| if request % 1000 == 999 { 503 } else { 200 };
    let log: String =
        (0..1_000_000).map(|request| format!("GET /item/{request} status={}\n", status(request))).collect();
    println!("{} failures", parallel::count(log.as_bytes(), "status=503"));
    println!("the first at byte {:?}", parallel::find(log.as_bytes(), "status=503"));
}
