//! From bytes to UTF-8, streamed: gzip, byte-order marks, UTF-16 and code pages.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252,
};
use flate2::read::MultiGzDecoder;

use super::fault::refuse;
use crate::error::{Error, Result};

pub type Source = Box<dyn Read + Send>;

/// Files that users mistake for text, by how they start.
#[rustfmt::skip]
const NOT_TEXT: [(&[u8], &str); 22] = [
    (b"PK\x03\x04", "a zip archive, an Excel workbook or a NumPy .npz: unpack it, save the sheet as CSV, or use scipy.io.mmwrite"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"),
    (b"\x93NUM", "a binary NumPy array: convert it with numpy.savetxt('out.txt', numpy.load('in.npy'))"),
    (b"MATLAB 5.0 MAT-file", MAT_FILE),
    (b"MATLAB 7.3 MAT-file", MAT_FILE),
    (b"\0\0\0\0", "binary, perhaps a MAT-file of MATLAB 4: convert that with writematrix(full(A), 'out.csv')"),
    (b"Octave-1-", "a binary file of Octave: write it with save -text out.txt A"),
    (b"\x89HDF", "HDF5: write the matrix as text, as with numpy.savetxt"),
    (b"X\n\0\0", R_DATA),
    (b"RDX2\n", R_DATA),
    (b"RDX3\n", R_DATA),
    (b"\x80\x04\x95", PICKLE),
    (b"\x80\x05\x95", PICKLE),
    (b"PAR1\x15", "a Parquet table: convert it with pandas.read_parquet('in').to_csv('out.csv')"),
    (b">>planar_code", "plantri's planar_code: give plantri -g for graph6"),
    (b"%PDF-", "a PDF: copy the matrix into a text file"),
    (b"\xfd7zX", "compressed with xz: pipe it through xzcat"),
    (b"BZh9", "compressed with bzip2: pipe it through bzcat"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd: pipe it through zstdcat"),
    (b"\x1f\x8b", "gzipped twice: pipe it through zcat"),
    (b"\xff\xfe\0\0", "UTF-32: save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32: save it as UTF-8"),
];
const MAT_FILE: &str = "a binary MAT-file of MATLAB: convert it with writematrix(full(A), 'out.csv'), or with scipy.io.loadmat and mmwrite";
const R_DATA: &str = "binary data of R: load it, and use write.csv";
const PICKLE: &str = "a pickle of Python: load it, and use networkx.write_graphml or numpy.savetxt";

/// The text of `source`, and its encoding where a mark, its zeros or `label` gave one.
///
/// Without an encoding the bytes come as they are, and need not be UTF-8.
pub fn decoded(source: Source, label: Option<&str>) -> Result<(Source, Option<&'static Encoding>)> {
    let named = label.and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    if let (Some(label), None) = (label, named) {
        return refuse!(_ =>
            "there is no encoding `{label}`; name one like utf-8, cp1251 or shift_jis");
    }
    let (mut start, mut source) = peek(source)?;
    if start.starts_with(b"\x1f\x8b") {
        (start, source) = peek(Box::new(MultiGzDecoder::new(source)))?;
    }
    if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| start.starts_with(magic)) {
        return refuse!(_ => "this is {what}");
    }
    let by_zeros = match start[..] {
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    let marked = Encoding::for_bom(&start).map(|(encoding, _)| encoding);
    let is_wide = |encoding| encoding == UTF_16LE || encoding == UTF_16BE;
    let differ = |&(a, b): &(_, _)| a != b && !(is_wide(a) && is_wide(b));
    if let Some((marked, _)) = marked.zip(named).filter(differ) {
        return refuse!(_ =>
            "--encoding does not apply: the file marks itself as {}", marked.name());
    }
    let encoding = marked
        .or(named)
        .or(by_zeros)
        .or_else(|| declared_in_xml(&start));
    if let Some(encoding) = encoding.filter(|&encoding| encoding != UTF_8) {
        source = Box::new(Transcoder {
            source: BufReader::new(source),
            decoder: Some(encoding.new_decoder_with_bom_removal()),
            text: Cursor::default(),
        });
    }
    Ok((source, encoding))
}

/// The code page in `<?xml version="1.0" encoding="…"?>`, if it needs decoding.
fn declared_in_xml(start: &[u8]) -> Option<&'static Encoding> {
    let text = String::from_utf8_lossy(start.strip_prefix(b"<?xml")?);
    let label = text.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
    // These two are what an undeclared text is read as, and editors leave a declaration unchanged.
    let is_default = |encoding| encoding == UTF_8 || encoding == WINDOWS_1252;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|&encoding| encoding.is_ascii_compatible() && !is_default(encoding))
}

/// The first bytes, and a source that still starts with them. A pipe is asked for more than four
/// only if those begin something longer.
fn peek(mut source: Source) -> Result<(Vec<u8>, Source)> {
    let mut start = Vec::new();
    let mut take = |count, start: &mut Vec<u8>| source.by_ref().take(count).read_to_end(start);
    take(4, &mut start).map_err(unreadable)?;
    let is_begun = |(magic, _): &(&[u8], _)| magic.len() > 4 && magic[..4] == start;
    if start == b"<?xm" || NOT_TEXT.iter().any(is_begun) {
        take(100, &mut start).map_err(unreadable)?;
    }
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
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into()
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
