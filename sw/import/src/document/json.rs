//! JSON, with `NaN` and `Infinity`.

use super::{Usage, Value};

pub(crate) fn parse(text: &str) -> Result<Value, String> {
    let mut parser = Parser { text, at: 0, usage: Usage::default() };
    let value = parser.value()?;
    if parser.peek().is_some() { Err(parser.fault("its end")) } else { Ok(value) }
}

struct Parser<'t> {
    text: &'t str,
    /// In bytes.
    at: usize,
    usage: Usage,
}

impl Parser<'_> {
    fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The next byte that is not blank.
    fn peek(&mut self) -> Option<u8> {
        self.at += self.rest().iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        self.rest().first().copied()
    }

    fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn fault(&self, wanted: &str) -> String {
        match self.rest() {
            [] => "the JSON is cut short".into(),
            _ => format!("the JSON is damaged: byte {} should be {wanted}", self.at),
        }
    }

    fn value(&mut self) -> Result<Value, String> {
        if self.take(b'[') {
            let mut list = Value::Numbers(Vec::new());
            self.items(b']', |parser| {
                let value = parser.value()?;
                parser.usage.push(&mut list, value)
            })?;
            Ok(self.usage.leave(list))
        } else if self.take(b'{') {
            let mut members = Vec::new();
            self.items(b'}', |parser| {
                let key = parser.string()?;
                if !parser.take(b':') {
                    return Err(parser.fault("a colon"));
                }
                members.push((key, parser.value()?));
                parser.usage.count(1)
            })?;
            Ok(self.usage.leave(Value::Object(members)))
        } else if self.peek() == Some(b'"') {
            self.string().map(Value::Text)
        } else {
            self.word()
        }
    }

    fn items(
        &mut self,
        end: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), String>,
    ) -> Result<(), String> {
        self.usage.enter()?;
        let mut is_first = true;
        while !self.take(end) {
            if !std::mem::take(&mut is_first) && !self.take(b',') {
                return Err(self.fault("a comma"));
            }
            item(self)?;
        }
        Ok(())
    }

    fn word(&mut self) -> Result<Value, String> {
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        let start = self.at;
        self.at += self.rest().iter().take_while(is_part).count();
        match &self.text[start..self.at] {
            "null" => Ok(Value::Null),
            "true" => Ok(Value::Number(1.0)),
            "false" => Ok(Value::Number(0.0)),
            // A double holds any 15 digits.
            word if word.len() > 15
                && let Ok(whole) = word.parse() =>
            {
                Ok(Value::whole(whole))
            }
            word => word.parse().map(Value::Number).map_err(|_| self.fault("part of a value")),
        }
    }

    fn string(&mut self) -> Result<String, String> {
        if !self.take(b'"') {
            return Err(self.fault("a quote"));
        }
        let (start, mut is_escaped) = (self.at, false);
        let is_end = |&byte: &u8| {
            let is_end = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            is_end
        };
        self.at += 1 + self.rest().iter().position(is_end).ok_or("the JSON is cut short")?;
        match &self.text[start..self.at - 1] {
            plain if !plain.contains('\\') => Ok(plain.to_owned()),
            _ => serde_json::from_str(&self.text[start - 1..self.at])
                .map_err(|_| format!("the JSON is damaged: the string at byte {start} has a bad escape")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn infinities_escapes_and_mixed_lists_are_read() {
        let value =
            parse(r#" {"a": [1, -Infinity, 2E-1, true], "b\n": [3, "\u00e9\\", "\""], "c": null} "#).unwrap();
        assert_eq!(value.get("a", Value::numbers), Ok(&[1.0, f64::NEG_INFINITY, 0.2, 1.0][..]));
        assert_eq!(value.get("b\n", Value::labels).unwrap(), ["3", "é\\", "\""]);
        assert_eq!(value.get("c", Value::count), Err("c is missing".into()));
    }

    #[test]
    fn whole_numbers_keep_all_their_digits() {
        let digits = ["5", "9007199254740993", "-9007199254740995", "18446744073709551615", "0.5"];
        assert_eq!(parse(&format!("[{}]", digits.join(","))).unwrap().labels().unwrap(), digits);
        assert_eq!(parse("[9007199254740993]").unwrap().numbers(), Ok(&[9007199254740992.0][..]));
        assert_eq!(parse("[9007199254740993, \"a\"]").unwrap().labels().unwrap(), [digits[1], "a"]);
    }

    #[test]
    fn damage_is_named() {
        for (text, words) in [
            ("[1,", "cut short"),
            ("{\"a", "cut short"),
            ("[1 2]", "a comma"),
            ("[1,]", "a value"),
            ("{} {}", "its end"),
            (&"[".repeat(100_000), "nested deeper"),
        ] {
            assert!(parse(text).unwrap_err().contains(words), "{words}");
        }
    }
}
