//! Small PDFs with one picture, `/Scan`, for the cases that no packaged tool writes.

use glyphwalk_model::Grey;

#[derive(Default)]
pub struct Pdf {
    /// Further entries of each page, of the picture and of the trailer.
    pub page: String,
    pub picture: String,
    pub trailer: String,
    pub contents: String,
    pub samples: Vec<u8>,
    /// Object 5.
    pub mask: Option<(String, Vec<u8>)>,
    pub pages: usize,
}

impl Pdf {
    /// `grey` at 300 dpi, filling its page.
    pub fn of(grey: &Grey) -> Self {
        let [width, height] = [grey.width(), grey.height()].map(|pixels| pixels as f64 * 0.24);
        Self {
            page: format!("/MediaBox [0 0 {width:.2} {height:.2}]"),
            picture: format!("{} /ColorSpace /DeviceGray /BitsPerComponent 8", size(grey)),
            contents: format!("q {width:.2} 0 0 {height:.2} 0 0 cm /Scan Do Q\n"),
            samples: grey.pixels().to_vec(),
            pages: 1,
            ..Self::default()
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let stream = |entries: &str, data: &[u8]| {
            [format!("<< {entries} /Length {} >>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"]
                .concat()
        };
        let picture = |entries: &str, data: &[u8]| stream(&format!("/Subtype /Image {entries}"), data);
        let kids: String = (0..self.pages).map(|page| format!("{} 0 R ", 6 + page)).collect();
        let mut objects = vec![
            b"<< /Type /Catalog /Pages 2 0 R >>".to_vec(),
            format!("<< /Type /Pages /Kids [{kids}] /Count {} >>", self.pages).into(),
            stream("", self.contents.as_bytes()),
            picture(&self.picture, &self.samples),
            self.mask.as_ref().map_or(b"null".to_vec(), |(entries, data)| picture(entries, data)),
        ];
        let font = "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Courier >> >>";
        let resources = format!("/Resources << /XObject << /Scan 4 0 R >> {font} >>");
        let page = format!("<< /Type /Page /Parent 2 0 R /Contents 3 0 R {resources} {} >>", self.page);
        objects.extend(vec![page.into_bytes(); self.pages]);

        let mut file = b"%PDF-1.4\n".to_vec();
        let mut table = format!("xref\n0 {}\n0000000000 65535 f \n", objects.len() + 1);
        for (index, object) in objects.iter().enumerate() {
            table += &format!("{:010} 00000 n \n", file.len());
            file.extend([format!("{} 0 obj\n", index + 1).as_bytes(), object, b"\nendobj\n"].concat());
        }
        let trailer = format!("<< /Size {} /Root 1 0 R {} >>", objects.len() + 1, self.trailer);
        file.extend(format!("{table}trailer\n{trailer}\nstartxref\n{}\n%%EOF\n", file.len()).bytes());
        file
    }
}

pub fn size(grey: &Grey) -> String {
    format!("/Width {} /Height {}", grey.width(), grey.height())
}

/// A bit for each pixel, set where it is light.
pub fn bits(grey: &Grey) -> Vec<u8> {
    let byte = |eight: &[u8]| eight.iter().enumerate().map(|(bit, level)| (level & 0x80) >> bit).sum::<u8>();
    (0..grey.height()).flat_map(|y| grey.row(y).chunks(8).map(byte)).collect()
}
