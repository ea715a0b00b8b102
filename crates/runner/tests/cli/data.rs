//! The look-up of public files. Downloads go to a server of the test's own, on the loopback address.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::support::Sandbox;

/// A sandbox with a mirror, and the count of its connections. `answer` gets a request's number and path, and gives
/// the status, the body, and how much of that to send.
fn with_server(
    answer: impl Fn(usize, &str) -> (u16, Vec<u8>, usize) + Send + 'static,
) -> (Sandbox, Arc<AtomicUsize>) {
    let (listener, connections) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(AtomicUsize::new(0)));
    let (mut sandbox, count) = (Sandbox::new(), connections.clone());
    sandbox.variables.push(("CMTRP_DATA_URL", format!("http://{}/", listener.local_addr().unwrap())));
    sandbox.variables.extend([("CMTRP_OFFLINE", "0".into()), ("NO_PROXY", "*".into())]);
    std::thread::spawn(move || {
        let mut requests = 0..;
        for stream in listener.incoming().flatten() {
            count.fetch_add(1, Relaxed);
            let mut lines = BufReader::new(&stream).lines().map_while(Result::ok);
            while let Some(request) =
                lines.by_ref().take_while(|line| !line.is_empty()).reduce(|first, _| first)
            {
                let (status, body, sent) =
                    answer(requests.next().unwrap(), request.split(' ').nth(1).unwrap());
                let head = format!(
                    "HTTP/1.1 {status} X\r\nContent-Length: {}\r\nRetry-After: 0\r\n\r\n",
                    body.len()
                );
                if (&stream).write_all(&[head.as_bytes(), &body[..sent.min(body.len())]].concat()).is_err()
                    || sent < body.len()
                {
                    break;
                }
            }
        }
    });
    (sandbox, connections)
}

/// Its mirror answers `/CMT/CMT1.vrp` with `body`, and anything else with 404.
fn with_mirror(body: Vec<u8>) -> Sandbox {
    with_server(move |_, path| (if path == "/CMT/CMT1.vrp" { 200 } else { 404 }, body.clone(), usize::MAX)).0
}

#[test]
fn downloads_share_a_connection_and_get_past_a_busy_server_and_a_cut() {
    let Some(local) = Sandbox::with_benchmarks("downloads_share_a_connection") else { return };
    let folder = local.variables[0].1.clone();
    let (sandbox, connections) = with_server(move |request, path| {
        let body = std::fs::read(format!("{folder}{path}")).unwrap();
        match request {
            0 => (429, b"later".into(), 5),
            1 | 4 => (503, b"busy".into(), 4),
            2 => (200, body, 100),
            _ => (200, body, usize::MAX),
        }
    });
    sandbox.run("data fetch CMT").exits(0).prints("7 files ready").says("answered 429");
    sandbox.run("data verify CMT").exits(0);
    assert_eq!(connections.load(Relaxed), 2);
}

#[test]
fn only_being_offline_turns_the_tables_synthetic() {
    let (mut sandbox, _) = with_server(|_, _| (503, Vec::new(), 0));
    sandbox.run("tables").exits(2).says("answered 503").says("a rerun goes on");
    assert!(!sandbox.path("results").exists());
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    sandbox.variables.push(("CMTRP_DATA_URL", format!("http://{closed}/")));
    let ran = sandbox.run("tables --runs 1 --starts 1").exits(0).prints("synthetic");
    assert!(ran.err.lines().last().unwrap().contains("a rerun resumes"));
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

#[test]
fn a_missing_file_does_not_stop_those_that_follow() {
    let Some(local) = Sandbox::with_benchmarks("a_missing_file_does_not_stop") else { return };
    let folder = local.variables[0].1.clone();
    let (sandbox, _) = with_server(move |_, path| {
        let status = if path == "/CMT/CMT1.vrp" { 404 } else { 200 };
        (status, std::fs::read(format!("{folder}{path}")).unwrap(), usize::MAX)
    });
    sandbox.run("data fetch CMT").exits(2).says("CMT1.vrp failed").says("Ready: 6 of 7 files");
    sandbox.run("data verify CMT").exits(1).prints("6 files verified, 1 missing");
}

#[test]
fn a_server_that_is_busy_for_every_file_is_given_up() {
    let (sandbox, _) = with_server(|_, _| (503, Vec::new(), 0));
    let ran = sandbox.run("data fetch CMT").exits(2).says("Ready: 0 of 7 files");
    assert_eq!(ran.err.matches("downloading").count(), 3);
}

#[test]
fn a_body_that_stalls_is_said_to_and_is_tried_again() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut sandbox = Sandbox::new();
    sandbox.variables.push(("CMTRP_DATA_URL", format!("http://{}/", listener.local_addr().unwrap())));
    sandbox.variables.extend([("CMTRP_OFFLINE", "0".into()), ("NO_PROXY", "*".into())]);
    std::thread::spawn(move || {
        let mut open_streams = Vec::new();
        for answer in ["200 X\r\nContent-Length: 99\r\n\r\nNAME", "404 X\r\nContent-Length: 0\r\n\r\n"] {
            let (stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            write!(&stream, "HTTP/1.1 {answer}").unwrap();
            open_streams.push(stream);
        }
    });
    sandbox.run("data fetch CMT1").exits(2).says("the server sent nothing for 8 s; trying again").says("404");
}
