//! Generated files of the kinds that parsers read.

use crate::texts::Rng;

/// The length of each document, roughly.
const LEN: usize = 500_000;

pub struct Documents {
    pub prose: String,
    pub xml: String,
    pub html: String,
    pub log: String,
    pub csv: String,
    pub json: String,
    pub fastq: String,
}

/// Draws words and phrases from one text.
struct Author<'a> {
    rng: Rng,
    words: Vec<&'a str>,
}

impl Author<'_> {
    /// From one to `most` consecutive words.
    fn phrase(&mut self, most: usize) -> String {
        let count = 1 + self.rng.below(most);
        self.rng.slice(&self.words, count).join(" ")
    }

    fn path(&mut self) -> String {
        self.phrase(5).replace(' ', "/")
    }

    fn number(&mut self) -> usize {
        let digits = 2 + self.rng.below(5);
        self.rng.below(10usize.pow(digits as u32))
    }

    fn document(&mut self, record: fn(&mut Self) -> String) -> String {
        let mut text = String::new();
        while text.len() < LEN {
            text += &record(self);
        }
        text
    }

    fn line(&mut self) -> String {
        self.phrase(16) + "\n"
    }

    fn feed_entry(&mut self) -> String {
        format!(
            "<entry id=\"{}\">\n  <title>{}</title>\n  <link href=\"/{}\"/>\n  <summary>{}</summary>\n</entry>\n",
            self.number(),
            self.phrase(10),
            self.path(),
            self.phrase(80)
        )
    }

    fn paragraph(&mut self) -> String {
        format!(
            "<p class=\"{}\">{} <a href=\"/{}\">{}</a> {} <em>{}</em></p>\n",
            self.phrase(2),
            self.phrase(40),
            self.path(),
            self.phrase(4),
            self.phrase(40),
            self.phrase(2)
        )
    }

    fn request(&mut self) -> String {
        format!(
            "192.0.2.{} - - [02/Mar/2026:10:{:02}:07 +0000] \"GET /{} HTTP/1.1\" {} {} \"{}\"\n",
            self.rng.below(256),
            self.rng.below(60),
            self.path(),
            self.rng.pick(&[200, 200, 200, 200, 200, 301, 304, 404]),
            self.number(),
            self.phrase(14)
        )
    }

    fn row(&mut self) -> String {
        format!(
            "{},{},{},{},{}\n",
            self.number(),
            self.phrase(2),
            self.number(),
            self.phrase(1),
            self.phrase(7)
        )
    }

    fn event(&mut self) -> String {
        let user = self.number();
        format!("{{\"page\": \"/{}\", \"user\": {user}, \"note\": \"{}\"}}\n", self.path(), self.phrase(20))
    }

    fn read(&mut self) -> String {
        let [bases, qualities] = [&b"ACGT"[..], b"FFFF:,"].map(|letters| self.rng.text(150, letters));
        format!("@run.{}\n{}\n+\n{}\n", self.number(), bases.escape_ascii(), qualities.escape_ascii())
    }
}

impl Documents {
    pub fn generate() -> Documents {
        let mut rng = Rng::new(1);
        let prose = rng.prose(LEN);
        let prose = String::from_utf8_lossy(&prose);
        let words = prose.split(|char: char| !char.is_alphabetic()).filter(|word| !word.is_empty()).collect();
        let mut author = Author { rng, words };
        Documents {
            prose: author.document(Author::line),
            xml: format!("<feed>\n{}</feed>\n", author.document(Author::feed_entry)),
            html: author.document(Author::paragraph),
            log: author.document(Author::request),
            csv: author.document(Author::row),
            json: author.document(Author::event),
            fastq: author.document(Author::read),
        }
    }
}
