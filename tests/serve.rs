//! `hence serve` over HTTP: its guards, its limits and its routes. The page is tested in `tests/browser/`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

/// A search that only a limit ends.
const ENDLESS: &str = "use while\n⟨while true do x := x + 1, [x ↦ 0]⟩ → [x ↦ 0]  by auto";

struct Server {
    process: Child,
    /// Its address and port.
    host: String,
}

struct Answer {
    status: u16,
    head: String,
    body: String,
}

fn serve() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.arg("serve");
    command
}

impl Server {
    fn start(flags: &[&str]) -> Self {
        let mut process = serve().args(["--port", "0"]).args(flags).stdout(Stdio::piped()).spawn().unwrap();
        let url = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let host = url.strip_prefix("http://").and_then(|rest| rest.strip_suffix('/')).unwrap().to_owned();
        Self { process, host }
    }

    fn send(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    fn ask(&self, request: &str) -> Answer {
        let mut text = String::new();
        self.send(request).read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Answer { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    fn get(&self, path: &str) -> Answer {
        self.ask(&format!("GET {path} HTTP/1.1\r\nHost: {}\r\n\r\n", self.host))
    }

    fn post(&self, route: &str, headers: &str, body: &str) -> String {
        format!(
            "POST /api/{route} HTTP/1.1\r\nHost: {}\r\n{headers}Content-Length: {}\r\n\r\n{body}",
            self.host,
            body.len()
        )
    }

    fn query(&self, route: &str, query: &Value) -> String {
        self.post(route, "Content-Type: application/json\r\n", &query.to_string())
    }

    fn call(&self, route: &str, query: Value) -> Value {
        serde_json::from_str(&self.ask(&self.query(route, &query)).body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn the_first_line_is_a_loopback_address_that_serves_the_page() {
    let server = Server::start(&[]);
    assert!(server.host.starts_with("127.0.0.1:") && !server.host.ends_with(":0"));
    let page = server.get("/?from=mail");
    assert!(page.body.contains("<title>Hence") && page.head.contains("default-src 'none'; script-src 'self'"));
    assert!(server.get("/notices.txt").body.contains("@codemirror/view"));
    let head_only = server.ask("HEAD /main.js HTTP/1.1\r\nHost: localhost\r\n\r\n");
    assert_eq!((head_only.status, head_only.body.as_str()), (200, ""));
}

#[test]
fn a_port_in_use_is_an_error_that_says_what_to_do() {
    let server = Server::start(&[]);
    let output = serve().args(["--port", server.host.rsplit(':').next().unwrap()]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains("--port 0"));
}

#[test]
fn only_the_servers_own_names_are_answered() {
    let server = Server::start(&["--allow-host", "course.example"]);
    let status = |headers: &str| server.ask(&format!("GET / HTTP/1.1\r\n{headers}\r\n")).status;
    for host in ["localhost", "LOCALHOST:9000", "127.0.0.1:1", "[::1]:80", "course.example"] {
        assert_eq!(status(&format!("Host: {host}\r\n")), 200, "{host}");
    }
    for host in ["other.example", "localhost.example", "localhost:1@other.example", "192.0.2.1", "[::1]x", ""] {
        assert_eq!(status(&format!("Host: {host}\r\n")), 403, "{host}");
    }
    assert_eq!([status(""), status("Host: localhost\r\nHost: other.example\r\n")], [400, 400]);
}

#[test]
fn only_the_servers_own_page_may_call_it() {
    let server = Server::start(&[]);
    let status = |origin: &str, media_type: &str| {
        server
            .ask(&server.post("catalogue", &format!("Origin: {origin}\r\nContent-Type: {media_type}\r\n"), "{}"))
            .status
    };
    let own = format!("http://{}", server.host);
    assert_eq!(status(&own, "application/json; charset=utf-8"), 200);
    assert_eq!(status(&own, "text/plain"), 415);
    for origin in ["http://other.example", "null", "http://127.0.0.1:1", &format!("{own}.example")] {
        assert_eq!(status(origin, "application/json"), 403, "{origin}");
    }
    assert_eq!(server.get("/api/check").status, 405);
}

#[test]
fn no_file_that_a_request_names_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("private.rules").display().to_string();
    std::fs::write(&path, "use ea\n// secret\n").unwrap();
    let server = Server::start(&[]);
    for page in [&path, "/../Cargo.toml", "/Cargo.toml"] {
        assert_eq!(server.get(page).status, 404);
    }
    let uses = format!("use \"{path}\"\n");
    for texts in [json!({"proof": format!("{uses}1 ⇓ 1")}), json!({"proof": "use ea\n1 ⇓ 1", "files": {"ea": uses}})]
    {
        assert_eq!(server.call("check", texts)["verdict"], "unreadable");
    }
    assert!(!server.call("system", json!({"name": path, "files": {}})).to_string().contains("secret"));
    assert!(server.call("example", json!({"path": path}))["error"].is_string());
}

#[test]
fn requests_that_are_too_large_or_malformed_are_refused() {
    let server = Server::start(&[]);
    let post =
        |rest: &str| format!("POST /api/check HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n{rest}");
    for (request, status) in [
        (post("Content-Length: 99999999999\r\n\r\n"), 413),
        (server.query("check", &json!({"proof": " ".repeat(2 << 20)})), 413),
        (post(&format!("Cookie: {}", "a".repeat(40_000))), 431),
        (post("Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n"), 411),
        (post("Content-Length: -1\r\n\r\n"), 400),
        (server.query("check", &json!({"proof": 1})), 400),
        (server.post("check", "Content-Type: application/json\r\n", &"[".repeat(100_000)), 400),
        ("\0\0\r\n\r\n".into(), 400),
    ] {
        let answer = server.ask(&request);
        assert_eq!(answer.status, status, "{}", answer.body);
        assert!(answer.body.starts_with("{\"error\":"));
    }
    assert_eq!(server.get("/").status, 200);
}

#[test]
fn an_endless_search_ends_undecided() {
    assert_eq!(Server::start(&["--fuel", "20000"]).call("check", json!({"proof": ENDLESS}))["verdict"], "unknown");
}

#[test]
fn an_endless_search_and_a_silent_client_hold_up_nobody() {
    let server = Server::start(&["--fuel", "1000000000000"]);
    let _silent = server.send("GET / HT");
    let search = server.send(&server.query("check", &json!({"proof": ENDLESS})));
    assert_eq!(server.call("check", json!({"proof": "use ea\n1 ⇓ 1"}))["verdict"], "valid");
    search.set_nonblocking(true).unwrap();
    assert_eq!(search.peek(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::WouldBlock, "it is still running");
}

#[test]
fn hanging_up_stops_the_work() {
    let server = Server::start(&["--fuel", "1000000000000"]);
    let mut search = server.send(&server.query("check", &json!({"proof": ENDLESS})));
    search.shutdown(std::net::Shutdown::Write).unwrap();
    let mut answer = String::new();
    search.read_to_string(&mut answer).unwrap();
    assert!(answer.contains("interrupted"), "{answer}");
}

#[test]
fn every_example_of_the_gallery_opens_with_its_rules() {
    let server = Server::start(&[]);
    let catalogue = server.call("catalogue", json!({}));
    let examples = catalogue["examples"].as_array().unwrap();
    assert!(examples.len() > 20);
    for path in examples.iter().map(|example| &example["path"]) {
        let report = server.call("check", server.call("example", json!({"path": path})));
        let is_wrong = path.as_str().unwrap().contains("wrong/");
        assert!(report["system"].is_string() && !report.to_string().contains("unreadable-file"), "{path}");
        assert!(is_wrong || report["verdict"] == "valid", "{path}: {}", report["messages"]);
    }
}

#[test]
fn queries_that_name_nothing_get_a_message() {
    let server = Server::start(&[]);
    let graph = |relation: &str, expanded: Value, format: &str| json!({"proof": "use ea", "term": "1 + 2", "relation": relation, "expanded": expanded, "levels": 0, "format": format});
    assert_eq!(server.call("graph", graph("->", json!([0, 0, 7]), "svg"))["nodes"][1]["text"], "3");
    for (route, query) in [
        ("graph", graph("=>", json!([0]), "svg")),
        ("graph", graph("->", json!([0]), "png")),
        ("hole", json!({"proof": "use ea\n1 ⇓ 1", "at": 1_000_000})),
        ("refute", json!({"proof": "use ea", "property": "nonsense"})),
        ("export", json!({"proof": "use ea\n1 ⇓ 1", "format": "png", "standalone": true, "handout": false})),
    ] {
        assert_eq!(server.ask(&server.query(route, &query)).status, 422, "{query}");
    }
}

#[test]
fn no_message_sends_a_student_to_the_terminal() {
    let server = Server::start(&["--fuel", "20000"]);
    for (proof, advice) in [
        ("1 ⇓ 1", "Gallery"),
        ("use nothing\n1 ⇓ 1", "Gallery"),
        ("use ea\n1 ⊢ 1", "Rules tab"),
        (ENDLESS, "the work allowed ran out"),
    ] {
        let said = server.call("check", json!({"proof": proof}))["messages"].to_string();
        assert!(said.contains(advice) && !said.contains("`hence ") && !said.contains("--"), "{said}");
    }
}

#[test]
fn figures_have_the_usual_symbols_and_no_comments() {
    let proof = "use fun\n(fun x -> (* the same *) x) 1 ==> 1  by ?\n\n1 + 1\n-> 2";
    let figures = &Server::start(&[]).call("check", json!({"proof": proof}))["figures"];
    assert_eq!([&figures[0]["steps"][0]["text"], &figures[1]["steps"][1]["lead"]], ["(fun x → x) 1 ⇓ 1", "→"]);
}
