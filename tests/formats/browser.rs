//! Headless Chromium, driven through ChromeDriver, so that keys and clicks are real ones.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::desk::Desk;

pub struct Browser {
    driver: Child,
    port: u16,
    session: String,
}

impl Browser {
    /// Downloads go to the desk's folder `saved`.
    pub fn open(desk: &Desk, page: &str) -> Self {
        let mut driver = Command::new("chromedriver")
            .arg("--port=0")
            .stdout(Stdio::piped())
            .spawn()
            .expect("chromedriver");
        let mut said = BufReader::new(driver.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let port = said
            .find_map(|line| line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok());
        let mut browser = Self { driver, port: port.unwrap(), session: "/session".into() };

        let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --window-size=1400,800";
        let mut args: Vec<_> = quiet.split_whitespace().map(String::from).collect();
        args.push(format!("--user-data-dir={}", desk.file("profile").display()));
        let is_root = desk.path().metadata().unwrap().uid() == 0;
        args.extend(is_root.then(|| "--no-sandbox".into()));
        let options = json!({"args": args, "prefs": {"download.default_directory": desk.file("saved")}});
        let wanted = json!({"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "ALL"}});
        let session = browser.post("", json!({"capabilities": {"alwaysMatch": wanted}}));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser.post("/url", json!({"url": format!("file://{}", desk.file(page).display())}));
        browser
    }

    pub fn evaluate(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({"script": format!("return {expression}"), "args": []}))
    }

    /// Presses each in turn: a key's name or some text, perhaps after `Ctrl+`, `Alt+` or `Shift+`.
    pub fn press(&self, keys: &[&str]) {
        let mut actions = Vec::new();
        for chord in keys {
            let (held, key) = chord.split_once('+').map_or((None, *chord), |(held, key)| (Some(held), key));
            actions.extend(held.map(|held| json!({"type": "keyDown", "value": code(held)})));
            for key in code(key).chars() {
                actions.extend(["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key})));
            }
            actions.extend(held.map(|held| json!({"type": "keyUp", "value": code(held)})));
        }
        self.post("/actions", json!({"actions": [{"type": "key", "id": "keyboard", "actions": actions}]}));
    }

    /// `point` is an expression for a place in the window.
    pub fn click(&self, point: &str) {
        let at = self.evaluate(&format!("(({{x, y}}) => [x, y].map(Math.round))({point})"));
        let actions = json!([
            {"type": "pointerMove", "x": at[0], "y": at[1]},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerUp", "button": 0},
        ]);
        self.post("/actions", json!({"actions": [{"type": "pointer", "id": "mouse", "actions": actions}]}));
    }

    pub fn console(&self) -> Value {
        self.post("/se/log", json!({"type": "browser"}))
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let reply = self.request("POST", path, &body.to_string()).unwrap();
        let mut reply: Value = serde_json::from_slice(&reply).unwrap();
        assert!(reply["value"].get("error").is_none(), "{path}: {reply}");
        reply["value"].take()
    }

    fn request(&self, method: &str, path: &str, body: &str) -> std::io::Result<Vec<u8>> {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port))?;
        let head = format!(
            "{method} {}{path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}",
            self.session,
            body.len()
        );
        stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes())?;
        let mut stream = BufReader::new(stream);
        let headers = stream.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
        let length = headers.filter_map(|line| {
            line.to_lowercase().strip_prefix("content-length:")?.trim().parse::<usize>().ok()
        });
        let mut reply = vec![0; length.sum()];
        stream.read_exact(&mut reply).map(|()| reply)
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.request("DELETE", "", "");
        let _ = self.driver.kill().and_then(|()| self.driver.wait());
    }
}

/// WebDriver's code for a named key.
fn code(key: &str) -> &str {
    match key {
        "Backspace" => "\u{e003}",
        "Tab" => "\u{e004}",
        "Enter" => "\u{e006}",
        "Shift" => "\u{e008}",
        "Ctrl" => "\u{e009}",
        "Alt" => "\u{e00a}",
        "PageDown" => "\u{e00f}",
        "End" => "\u{e010}",
        "Down" => "\u{e015}",
        "Insert" => "\u{e016}",
        "Delete" => "\u{e017}",
        text => text,
    }
}
