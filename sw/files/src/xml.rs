/// Text that is safe in an element or a quoted attribute, in XML and in HTML.
pub fn escape_xml(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' | '\t' | '\n' | '\r' => safe += &format!("&#{};", u32::from(character)),
            // XML has no way to write these.
            ..' ' | '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            other => safe.push(other),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    #[test]
    fn markup_and_controls_become_text() {
        assert_eq!(
            super::escape_xml("<a b='\"'>&\n\x01é"),
            "&lt;a b=&#39;&quot;&#39;&gt;&amp;&#10;\u{fffd}é"
        );
    }
}
