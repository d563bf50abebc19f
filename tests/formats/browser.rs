//! Headless Chromium and Firefox, driven through WebDriver, so that keys and clicks are real ones.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::desk::Desk;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Chromium,
    Firefox,
}

pub struct Browser {
    driver: Child,
    port: u16,
    session: String,
    folder: PathBuf,
}

impl Browser {
    /// Downloads go to the desk's folder `saved`.
    pub fn open(kind: Kind, desk: &Desk, page: &str) -> Self {
        std::fs::create_dir_all(desk.file("saved")).unwrap();
        let (command, announcement, wanted) = match kind {
            Kind::Chromium => (&["chromedriver", "--port=0"][..], "successfully on port ", chromium(desk)),
            Kind::Firefox => (&["geckodriver", "--port=0"][..], "Listening on 127.0.0.1:", firefox(desk)),
        };
        let mut driver = Command::new(command[0]);
        driver.args(&command[1..]).env("HOME", desk.path()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut driver = driver.spawn().expect(command[0]);
        let mut said = BufReader::new(driver.stdout.take().unwrap()).lines().map_while(Result::ok);
        let port = said.find_map(|line| line.split_once(announcement)?.1.trim_end_matches('.').parse().ok());
        std::thread::spawn(move || said.count());
        let mut browser =
            Self { driver, port: port.unwrap(), session: "/session".into(), folder: desk.path().into() };
        let session = browser.post("", json!({"capabilities": {"alwaysMatch": wanted}}));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser.visit(page);
        browser
    }

    /// It reloads the page that is open already.
    pub fn visit(&self, page: &str) {
        self.post("/url", json!({"url": format!("file://{}", self.folder.join(page).display())}));
        self.evaluate("window.errors = [], addEventListener('error', event => errors.push(event.message))");
    }

    /// It fails if the page has met an error.
    pub fn evaluate(&self, expression: &str) -> Value {
        let script = format!("if (window.errors?.length) throw errors.join(); return ({expression})");
        self.post("/execute/sync", json!({"script": script, "args": []}))
    }

    /// All that Chromium has logged, from the page's start. Firefox's driver keeps no such log.
    pub fn console(&self) -> Value {
        self.post("/se/log", json!({"type": "browser"}))
    }

    /// Waits until the expression is true.
    pub fn wait_for(&self, expression: &str) {
        self.evaluate(&format!("new Promise(done => setInterval(() => ({expression}) && done(), 20))"));
    }

    /// Presses each in turn: a key's name or some text, perhaps after `Ctrl+`, `Alt+` and `Shift+`.
    pub fn press(&self, keys: &[&str]) {
        let mut actions = Vec::new();
        for chord in keys {
            let mut held: Vec<_> = chord.split('+').map(code).collect();
            let key = held.pop().unwrap();
            actions.extend(held.iter().map(|held| json!({"type": "keyDown", "value": held})));
            for key in key.chars() {
                actions.extend(["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key})));
            }
            actions.extend(held.iter().map(|held| json!({"type": "keyUp", "value": held})));
        }
        self.post("/actions", json!({"actions": [{"type": "key", "id": "keyboard", "actions": actions}]}));
    }

    /// `point` is an expression for a place in the window.
    pub fn click(&self, point: &str) {
        self.mouse(&[point, "down", "up"]);
    }

    /// Each step is `down`, `up`, or a point to move to.
    pub fn mouse(&self, steps: &[&str]) {
        let action = |step: &&str| match *step {
            "down" => json!({"type": "pointerDown", "button": 0}),
            "up" => json!({"type": "pointerUp", "button": 0}),
            point => {
                let at = self.evaluate(&format!("(({{x, y}}) => [x, y].map(Math.round))({point})"));
                json!({"type": "pointerMove", "x": at[0], "y": at[1], "duration": 0})
            }
        };
        let actions = Vec::from_iter(steps.iter().map(action));
        self.post("/actions", json!({"actions": [{"type": "pointer", "id": "mouse", "actions": actions}]}));
    }

    /// Chooses a file of the desk in the page's file input.
    pub fn upload(&self, name: &str) {
        let input = self.post("/element", json!({"using": "css selector", "value": "input[type=file]"}));
        let id = input.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.post(&format!("/element/{id}/value"), json!({"text": self.folder.join(name)}));
    }

    /// Through the real clipboard, from a text area of its own.
    pub fn paste(&self, text: &str) {
        self.in_scratch_area(text, "Ctrl+c");
        self.press(&["Ctrl+v"]);
    }

    pub fn clipboard(&self) -> Value {
        self.in_scratch_area("", "Ctrl+v")
    }

    fn in_scratch_area(&self, text: &str, key: &str) -> Value {
        self.evaluate(&format!(
            "window.focused = document.activeElement, window.area = document.createElement('textarea'), \
             document.body.append(area), area.value = {}, area.focus(), area.select()",
            json!(text)
        ));
        self.press(&[key]);
        self.evaluate("area.remove(), focused.focus(), area.value")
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
            "{method} {}{path} HTTP/1.1\r\nHost: 127.0.0.1:{}\r\nContent-Length: {}",
            self.session,
            self.port,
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

fn chromium(desk: &Desk) -> Value {
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --window-size=1400,800";
    let mut args: Vec<_> = quiet.split_whitespace().map(String::from).collect();
    args.push(format!("--user-data-dir={}", desk.file("profile").display()));
    let is_root = desk.path().metadata().unwrap().uid() == 0;
    args.extend(is_root.then(|| "--no-sandbox".into()));
    let prefs = json!({
        "download.default_directory": desk.file("saved"),
        "profile.default_content_setting_values.automatic_downloads": 1,
    });
    json!({"goog:chromeOptions": {"args": args, "prefs": prefs}, "goog:loggingPrefs": {"browser": "ALL"}})
}

fn firefox(desk: &Desk) -> Value {
    let prefs = json!({
        "browser.download.dir": desk.file("saved"),
        "browser.download.folderList": 2,
        "browser.download.alwaysOpenPanel": false,
        "network.dns.disabled": true,
    });
    json!({"moz:firefoxOptions": {"args": ["--headless", "--width=1400", "--height=800"], "prefs": prefs}})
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
        "Home" => "\u{e011}",
        "Left" => "\u{e012}",
        "Right" => "\u{e014}",
        "Escape" => "\u{e00c}",
        "F2" => "\u{e032}",
        "Down" => "\u{e015}",
        "Insert" => "\u{e016}",
        "Delete" => "\u{e017}",
        text => text,
    }
}
