//! Universal Binary JSON (draft 12), which XGBoost saves by default. Numbers are big-endian.

use super::{Usage, Value, index};

const CUT_SHORT: &str = "the UBJSON is cut short";

pub(crate) fn parse(bytes: &[u8]) -> Result<Value, String> {
    let mut parser = Parser { rest: bytes, usage: Usage::default() };
    let value = parser.value(None)?;
    if parser.rest.is_empty() { Ok(value) } else { Err("the UBJSON is damaged: bytes follow its end".into()) }
}

struct Parser<'b> {
    rest: &'b [u8],
    usage: Usage,
}

impl Parser<'_> {
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], String> {
        let (first, rest) = self.rest.split_first_chunk().ok_or(CUT_SHORT)?;
        self.rest = rest;
        Ok(*first)
    }

    fn take(&mut self, marker: u8) -> bool {
        self.rest.strip_prefix(&[marker]).inspect(|rest| self.rest = rest).is_some()
    }

    fn marker(&mut self) -> Result<u8, String> {
        self.bytes().map(u8::from_be_bytes)
    }

    /// `marker` is given for the items of a container that states their type.
    fn value(&mut self, marker: Option<u8>) -> Result<Value, String> {
        Ok(match marker.map_or_else(|| self.marker(), Ok)? {
            b'Z' => Value::Null,
            b'T' => Value::Number(1.0),
            b'F' => Value::Number(0.0),
            b'C' => Value::Text(char::from(self.marker()?).into()),
            b'S' => Value::Text(self.string()?),
            b'[' => {
                let mut list = Value::Numbers(Vec::new());
                self.items(b']', |parser, marker| {
                    let value = parser.value(marker)?;
                    parser.usage.push(&mut list, value)
                })?;
                self.usage.leave(list)
            }
            b'{' => {
                let mut members = Vec::new();
                self.items(b'}', |parser, marker| {
                    members.push((parser.string()?, parser.value(marker)?));
                    parser.usage.count(1)
                })?;
                self.usage.leave(Value::Object(members))
            }
            b'L' => Value::whole(i64::from_be_bytes(self.bytes()?).into()),
            marker => Value::Number(self.number(marker)?),
        })
    }

    fn number(&mut self, marker: u8) -> Result<f64, String> {
        Ok(match marker {
            b'i' => i8::from_be_bytes(self.bytes()?).into(),
            b'U' => u8::from_be_bytes(self.bytes()?).into(),
            b'I' => i16::from_be_bytes(self.bytes()?).into(),
            b'l' => i32::from_be_bytes(self.bytes()?).into(),
            b'L' => i64::from_be_bytes(self.bytes()?) as f64,
            b'd' => f32::from_be_bytes(self.bytes()?).into(),
            b'D' => f64::from_be_bytes(self.bytes()?),
            other => return Err(format!("the UBJSON is damaged: {:?} is no type", char::from(other))),
        })
    }

    /// A count of things that take a byte or more each.
    fn length(&mut self) -> Result<usize, String> {
        let marker = self.marker()?;
        let length = index(self.number(marker)?).ok_or("the UBJSON is damaged: a length is out of range")?;
        if length <= self.rest.len() { Ok(length) } else { Err(CUT_SHORT.into()) }
    }

    fn string(&mut self) -> Result<String, String> {
        let length = self.length()?;
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        String::from_utf8(text.to_vec()).map_err(|_| "the UBJSON is damaged: a string is not UTF-8".into())
    }

    fn items(
        &mut self,
        end: u8,
        mut item: impl FnMut(&mut Self, Option<u8>) -> Result<(), String>,
    ) -> Result<(), String> {
        self.usage.enter()?;
        let marker = self.take(b'$').then(|| self.marker()).transpose()?;
        // Such items take no bytes, so a small file could ask for any number of them.
        if matches!(marker, Some(b'Z' | b'T' | b'F')) {
            return Err("the UBJSON has a container of constants, which XGBoost never writes".into());
        }
        if self.take(b'#') {
            return (0..self.length()?).try_for_each(|_| item(self, marker));
        }
        while !self.take(end) {
            item(self, marker)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_counted_and_plain_containers_are_read() {
        let value = parse(b"{U\x01a[$I#U\x02\xff\xfe\x01\0i\x01b[d\x3f\xc0\0\0SU\x02hi]}").unwrap();
        assert_eq!(value.get("a", Value::numbers), Ok(&[-2.0, 256.0][..]));
        assert_eq!(value.get("b", Value::labels).unwrap(), ["1.5", "hi"]);
    }

    #[test]
    fn a_count_beyond_the_file_is_refused_before_anything_is_stored() {
        assert_eq!(parse(b"[$d#l\x7f\xff\xff\xff\0\0\0\0"), Err(CUT_SHORT.into()));
        assert!(parse(b"[$T#U\x01\0").is_err());
    }
}
