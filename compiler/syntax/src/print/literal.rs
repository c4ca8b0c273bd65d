//! Numbers, characters and strings.

use super::Printer;
use crate::ast::{Number, NumberClass, StrPart};

/// A fraction that would need more zeros than this is written with an exponent.
const MAX_ZEROS: usize = 40;

impl Printer {
    pub(super) fn number(&mut self, Number { negative, digits, exponent, class }: Number) {
        self.put(if negative { "-" } else { "" });
        match class {
            NumberClass::Int => self.put(&format!("0x{digits:X}")),
            NumberClass::Frac => self.put(&fraction(digits, exponent)),
            _ if exponent == 0 => self.put(&digits.to_string()),
            _ => self.put(&fraction(digits, exponent)),
        }
        if let NumberClass::Suffixed(ty) = class {
            self.put(&ty.name().to_ascii_lowercase());
        }
    }

    pub(super) fn character(&mut self, value: char) {
        self.put("'");
        self.escaped(value, '\'');
        self.put("'");
    }

    pub(super) fn string(&mut self, parts: &[StrPart]) {
        self.put("\"");
        self.separated(parts, "", |printer, part| match part {
            StrPart::Text(text) => printer.string_text(text),
            StrPart::Expr(expr) => {
                printer.put("${");
                printer.unbroken(|printer| printer.expr(expr));
                printer.put("}");
            }
        });
        self.put("\"");
    }

    pub(super) fn plain_string(&mut self, text: &str) {
        self.put("\"");
        self.string_text(text);
        self.put("\"");
    }

    fn string_text(&mut self, text: &str) {
        let mut rest = text.chars().peekable();
        while let Some(next) = rest.next().filter(|_| !self.overflowed) {
            if next == '$' && matches!(rest.peek(), None | Some('{' | '(' | '$')) {
                self.put("\\");
            }
            self.escaped(next, '"');
        }
    }

    fn escaped(&mut self, value: char, quote: char) {
        // These are invisible, or reorder the text around them.
        let is_format = matches!(value, '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}');
        match value {
            '\n' => self.put("\\n"),
            '\r' => self.put("\\r"),
            '\t' => self.put("\\t"),
            _ if value.is_control() || is_format => {
                self.put(&format!("\\u({:X})", u32::from(value)))
            }
            _ => {
                let escape = if value == quote || value == '\\' { "\\" } else { "" };
                self.prefixed(escape, value.encode_utf8(&mut [0; 4]));
            }
        }
    }
}

fn fraction(digits: u128, exponent: i32) -> String {
    let (digits, places) = (digits.to_string(), exponent.unsigned_abs() as usize);
    if places > MAX_ZEROS {
        format!("{digits}e{exponent}")
    } else if exponent >= 0 {
        format!("{digits}{}.0", "0".repeat(places))
    } else {
        let padded = format!("{digits:0>width$}", width = places + 1);
        let (whole, decimals) = padded.split_at(padded.len() - places);
        format!("{whole}.{decimals}")
    }
}
