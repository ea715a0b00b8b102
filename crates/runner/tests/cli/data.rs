//! The look-up of public files. Downloads go to a server of the test's own, on the loopback address.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use crate::support::Sandbox;

/// A sandbox whose mirror answers `/CMT/CMT1.vrp` with `body`, and anything else with 404.
fn with_mirror(body: Vec<u8>) -> Sandbox {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut sandbox = Sandbox::new();
    sandbox.variables.push(("CMTRP_DATA_URL", format!("http://{}/", listener.local_addr().unwrap())));
    sandbox.variables.extend([("CMTRP_OFFLINE", "0".into()), ("NO_PROXY", "*".into())]);
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            let (status, body) = if request[0].starts_with("GET /CMT/CMT1.vrp ") {
                ("200 OK", &body[..])
            } else {
                ("404 Not Found", &[][..])
            };
            let head =
                format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len());
            stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        }
    });
    sandbox
}

#[test]
fn a_download_is_cached_and_then_works_offline() {
    let Some(local) = Sandbox::with_benchmarks("a_download_is_cached_and_then_works_offline") else { return };
    let listing = local.run("data list CMT1").out;
    let path = listing.lines().nth(1).unwrap().splitn(4, "  ").last().unwrap().trim();
    let mut sandbox = with_mirror(std::fs::read(path).unwrap());
    sandbox.run("data verify CMT1").exits(1);
    sandbox.run("data fetch CMT1").exits(0).says("downloading CMT/CMT1.vrp");
    sandbox.variables.push(("CMTRP_OFFLINE", "1".into()));
    sandbox.run("data verify CMT1").exits(0);
    sandbox.run("solve CMT1 --algorithm gvns --starts 1").exits(0).prints("2230.35");
}

#[test]
fn a_wrong_or_failed_download_is_not_kept() {
    let sandbox = with_mirror(b"something else".to_vec());
    sandbox.run("data fetch CMT1").exits(2).says("wrong SHA-256");
    sandbox.run("data fetch CMT2").exits(2).says("404");
    assert!(!sandbox.path("cache").exists());
}

#[test]
fn offline_forbids_even_a_mirror() {
    let mut sandbox = with_mirror(Vec::new());
    sandbox.variables.push(("CMTRP_OFFLINE", "1".into()));
    let ran = sandbox
        .run("data fetch CMT1")
        .exits(2)
        .says("CMTRP_OFFLINE forbids")
        .says("set CMTRP_DATA to a folder");
    assert!(!ran.err.contains("downloading"));
}

#[test]
fn a_local_file_with_other_content_is_not_used() {
    let mut sandbox = Sandbox::new();
    sandbox.write("mine/CMT/CMT1.vrp", crate::support::CROSS);
    sandbox.variables.push(("CMTRP_DATA", "mine".into()));
    sandbox.run("solve CMT1").exits(2).says("its SHA-256 is not the catalogue's");
}
