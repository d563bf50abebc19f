//! The PDF's objects, written as the pages come. Only their offsets are kept.

use std::io::{self, Write};

use super::{Page, Stream};
use crate::output::{SOFTWARE, VERSION};

/// The page tree is written last, and every page must name it before then.
const PAGE_TREE: usize = 1;
const CATALOGUE: usize = 2;
const INFORMATION: usize = 3;

#[derive(Default)]
pub struct File {
    length: usize,
    /// Of each object after the page tree.
    offsets: Vec<usize>,
    pages: Vec<usize>,
}

impl File {
    pub fn add(&mut self, out: &mut impl Write, page: Page) -> io::Result<()> {
        if self.length == 0 {
            self.write(out, b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")?;
            self.object(out, &[format!("<< /Type /Catalog /Pages {PAGE_TREE} 0 R >>").as_bytes()])?;
            self.object(out, &[format!("<< /Producer ({SOFTWARE} {VERSION}) >>").as_bytes()])?;
        }
        let mut fonts = String::new();
        for (index, map) in page.unicode_maps.iter().enumerate() {
            let map = self.stream(out, map)?;
            let font = format!(
                "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding /ToUnicode {map} 0 R >>"
            );
            fonts += &format!("/F{index} {} 0 R ", self.object(out, &[font.as_bytes()])?);
        }
        let (picture, contents) = (self.stream(out, &page.picture)?, self.stream(out, &page.contents)?);
        let [width, height] = page.size;
        let entries = format!(
            "<< /Type /Page /Parent {PAGE_TREE} 0 R /MediaBox [0 0 {width} {height}] /Contents {contents} 0 R \
             /Resources << /XObject << /Scan {picture} 0 R >> /Font << {fonts}>> >> >>"
        );
        let number = self.object(out, &[entries.as_bytes()])?;
        self.pages.push(number);
        Ok(())
    }

    /// What ends the file.
    pub fn tail(&self) -> String {
        let kids: String = self.pages.iter().map(|page| format!("{page} 0 R\n")).collect();
        let tree = format!(
            "{PAGE_TREE} 0 obj\n<< /Type /Pages /Count {} /Kids [\n{kids}] >>\nendobj\n",
            self.pages.len()
        );
        let table: String = [&self.length]
            .into_iter()
            .chain(&self.offsets)
            .map(|offset| format!("{offset:010} 00000 n \n"))
            .collect();
        let (size, start) = (self.offsets.len() + 2, self.length + tree.len());
        format!(
            "{tree}xref\n0 {size}\n0000000000 65535 f \n{table}trailer\n\
             << /Size {size} /Root {CATALOGUE} 0 R /Info {INFORMATION} 0 R >>\nstartxref\n{start}\n%%EOF\n"
        )
    }

    fn stream(&mut self, out: &mut impl Write, Stream { entries, data }: &Stream) -> io::Result<usize> {
        let head = format!("<< {entries} /Length {} >>\nstream\n", data.len());
        self.object(out, &[head.as_bytes(), data, b"\nendstream"])
    }

    /// Returns its number.
    fn object(&mut self, out: &mut impl Write, parts: &[&[u8]]) -> io::Result<usize> {
        const MAX_OFFSET: u64 = 9_999_999_999;
        self.offsets.push(self.length);
        let number = PAGE_TREE + self.offsets.len();
        self.write(out, format!("{number} 0 obj\n").as_bytes())?;
        parts.iter().try_for_each(|part| self.write(out, part))?;
        self.write(out, b"\nendobj\n")?;
        if self.length as u64 > MAX_OFFSET {
            return Err(io::Error::other("a PDF cannot pass 10 GB; read fewer pages into it"));
        }
        Ok(number)
    }

    fn write(&mut self, out: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
        self.length += bytes.len();
        out.write_all(bytes)
    }
}
