//! Text files as editors and spreadsheets save them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

/// The text of a file in UTF-8, UTF-16, Windows-1251, Windows-1252 or a Chinese, Japanese or Korean
/// code page, with `\n` line ends and no byte-order mark, or `None` if it is not text.
pub fn decode_text(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let text = if encoding == UTF_8 {
        mended(&bytes[mark..]).into()
    } else {
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?
    };
    // A DOS editor ends a file with Ctrl-Z, and a second save can add a second mark.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    (!text.contains('\0')).then_some(text)
}

/// UTF-8, but for any stray bytes that were pasted in from Windows-1252, such as a degree sign.
fn mended(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros_from = |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros_from(0), zeros_from(1));
    if even.max(odd) > bytes.len() / 16 {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    // Text in a code page is valid UTF-8 only here and there, by chance.
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if sound >= stray {
        return UTF_8;
    }
    if let Some(encoding) = east_asian(bytes) {
        return encoding;
    }
    // Cyrillic letters stand next to each other; accented Latin ones stand next to plain ones.
    let letter = |byte: u8| byte >= 0xC0;
    let pairs =
        |test: &dyn Fn(u8, u8) -> bool| bytes.windows(2).filter(|w| test(w[0], w[1])).count();
    let together = pairs(&|a, b| letter(a) && letter(b));
    let mixed =
        pairs(&|a, b| letter(a) && b.is_ascii_alphabetic() || a.is_ascii_alphabetic() && letter(b));
    if together > mixed { WINDOWS_1251 } else { WINDOWS_1252 }
}

/// A short Russian word is often valid in these too, so the detector is believed only if the text
/// has neighbours that Russian would not have.
fn east_asian(bytes: &[u8]) -> Option<&'static Encoding> {
    let text = WINDOWS_1251.decode_without_bom_handling(bytes).0;
    let is_usual = |c: char| matches!(c, 'А'..='я') || "Ёё№«»°±µ…–—‘’“”„\u{A0}".contains(c);
    let is_odd = |(a, b): (char, char)| {
        let is_pair = !a.is_ascii() && !b.is_ascii();
        is_pair && (!is_usual(a) || !is_usual(b) || a.is_lowercase() && b.is_uppercase())
    };
    text.chars().zip(text.chars().skip(1)).find(|&pair| is_odd(pair))?;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    Some(detector.guess(None, Utf8Detection::Deny)).filter(|found| !found.is_single_byte())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        for (text, legacy) in [
            ("name: Диммер\n", WINDOWS_1251),
            ("name: мощность, кВт\n", WINDOWS_1251),
            ("name: Лічильник\n", WINDOWS_1251),
            ("name: Größe °C\n", WINDOWS_1252),
            ("name: ±½ µ° m²·K\n", WINDOWS_1252),
            ("name: 设备地址和波特率\n", encoding_rs::GBK),
            ("name: 温度センサーの値\n", encoding_rs::SHIFT_JIS),
            ("name: 온도 센서 설정값\n", encoding_rs::EUC_KR),
        ] {
            let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
                text.encode_utf16().flat_map(bytes).collect()
            };
            let saved: [Vec<u8>; 7] = [
                format!("\u{FEFF}{text}").into(),
                text.replace('\n', "\r\n").into(),
                text.replace('\n', "\r").into(),
                utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
                utf16(text, u16::to_le_bytes),
                utf16(text, u16::to_be_bytes),
                legacy.encode(text).0.into(),
            ];
            for bytes in saved {
                assert_eq!(decode_text(&bytes).as_deref(), Some(text), "{bytes:02X?}");
            }
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_of_a_utf8_file_alone() {
        for start in ["Größe", "Диммер", "µs", "\u{FEFF}t"] {
            let text = decode_text(&[start.as_bytes(), b" in \xB0C"].concat()).unwrap();
            assert_eq!(text, format!("{} in °C", start.trim_start_matches('\u{FEFF}')));
        }
    }

    #[test]
    fn a_binary_file_is_not_text() {
        assert_eq!(decode_text(b"\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0"), None);
    }
}
