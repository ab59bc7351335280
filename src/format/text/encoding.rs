//! From bytes to UTF-8, streamed: gzip, byte-order marks, UTF-16 and code pages.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252,
};
use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result};

pub type Source = Box<dyn Read + Send>;

/// Files that users mistake for text, by how they start.
const NOT_TEXT: [(&[u8], &str); 9] = [
    (
        b"PK\x03\x04",
        "a zip archive or a workbook: unpack it, or save the sheet as CSV",
    ),
    (b"\xd0\xcf\x11\xe0", "a workbook: save the sheet as CSV"),
    (
        b"\x93NUM",
        "a binary NumPy array: write it with numpy.savetxt",
    ),
    (b"\xfd7zX", "compressed with xz: pipe it through xzcat"),
    (b"BZh9", "compressed with bzip2: pipe it through bzcat"),
    (
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd: pipe it through zstdcat",
    ),
    (b"\x1f\x8b", "gzipped twice: pipe it through zcat"),
    (b"\xff\xfe\0\0", "UTF-32: save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32: save it as UTF-8"),
];

/// The text of `source`, and its encoding where a mark, its zeros or `label` gave one.
///
/// Without an encoding the bytes come as they are, and need not be UTF-8.
pub fn decoded(source: Source, label: Option<&str>) -> Result<(Source, Option<&'static Encoding>)> {
    let named = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            Error::input(format!(
                "there is no encoding `{label}`; name one like utf-8, cp1251 or shift_jis"
            ))
        })
    });
    let (mut start, mut source) = peek(source)?;
    if start.starts_with(b"\x1f\x8b") {
        (start, source) = peek(Box::new(MultiGzDecoder::new(source)))?;
    }
    if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(Error::input(format!("this is {what}")));
    }
    let by_zeros = match start[..] {
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    let marked = Encoding::for_bom(&start).map(|(encoding, _)| encoding);
    let encoding = marked.or(named.transpose()?).or(by_zeros);
    if let Some(encoding) = encoding.filter(|&encoding| encoding != UTF_8) {
        source = Box::new(Transcoder {
            source: BufReader::new(source),
            decoder: Some(encoding.new_decoder_with_bom_removal()),
            text: Cursor::default(),
        });
    }
    Ok((source, encoding))
}

/// The first four bytes, and a source that still starts with them.
fn peek(mut source: Source) -> Result<(Vec<u8>, Source)> {
    let mut start = Vec::new();
    source
        .by_ref()
        .take(4)
        .read_to_end(&mut start)
        .map_err(unreadable)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

pub fn unreadable(error: io::Error) -> Error {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    Error::input(match error.kind() {
        UnexpectedEof => "the gzip data is truncated".into(),
        InvalidInput => format!("the gzip data is damaged: {error}"),
        InvalidData => error.to_string(),
        _ => format!("cannot read it: {error}"),
    })
}

/// Text that is not UTF-8 and names no encoding. Distinct bytes stay distinct characters, so a
/// wrong guess can misspell a label but cannot merge two.
pub fn legacy(bytes: &[u8]) -> String {
    WINDOWS_1252
        .decode_without_bom_handling(bytes)
        .0
        .into_owned()
}

/// The code page that `bytes`, which are not UTF-8, are most likely in.
pub fn likely_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few letters leave the detector with its default. Western words have no `õ` but in `õe`,
    // and no signs within them, where Central Europe has its `ő`, `ł`, `ą` and `ż`.
    let is_central = bytes.windows(2).any(|pair| match *pair {
        [0xf5, next] => next != b'e',
        [0xa3 | 0xb3 | 0xb9, next] => next.is_ascii_alphabetic(),
        [before, 0xbf] => before.is_ascii_alphabetic(),
        _ => false,
    });
    let reads_alike = || guess.decode_without_bom_handling(bytes).0 == legacy(bytes);
    match guess {
        _ if !reads_alike() => guess,
        _ if is_central => WINDOWS_1250,
        _ => WINDOWS_1252,
    }
}

struct Transcoder {
    source: BufReader<Source>,
    /// `None` after the end.
    decoder: Option<Decoder>,
    text: Cursor<Vec<u8>>,
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let (Some(decoder), []) = (&mut self.decoder, self.text.fill_buf()?) {
            let bytes = self.source.fill_buf()?;
            let last = bytes.is_empty();
            let mut text = vec![0; 3 * bytes.len() + 16];
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut text, last);
            if let DecoderResult::Malformed(..) = result {
                let message = format!("the text is not valid {}", decoder.encoding().name());
                return Err(io::Error::new(io::ErrorKind::InvalidData, message));
            }
            self.source.consume(read);
            text.truncate(written);
            self.text = Cursor::new(text);
            if last {
                self.decoder = None;
            }
        }
        self.text.read(buffer)
    }
}
