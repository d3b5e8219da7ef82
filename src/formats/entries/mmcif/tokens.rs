//! The words of CIF.

pub enum CifToken<'a> {
    /// The name after `data_`.
    Block(&'a str),
    Loop,
    /// `category.item`.
    Name(&'a str),
    /// Empty for `?` and `.`.
    Value(&'a str),
}

pub struct Tokens<'a> {
    text: &'a str,
    /// Where the last token ended.
    pub offset: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    pub fn read(&mut self) -> Result<Option<CifToken<'a>>, &'static str> {
        let mut rest = self.text[self.offset..].trim_ascii_start();
        while rest.starts_with('#') {
            rest = rest
                .split_once('\n')
                .map_or("", |(_, rest)| rest.trim_ascii_start());
        }
        self.offset = self.text.len() - rest.len();

        let ends_word = |at: usize| rest.as_bytes().get(at).is_none_or(u8::is_ascii_whitespace);
        let (token, length) = match rest.bytes().next() {
            None => return Ok(None),
            Some(b';') if self.text[..self.offset].ends_with('\n') => {
                let end = rest
                    .find("\n;")
                    .ok_or("a text that starts with `;` is never closed")?;
                (CifToken::Value(rest[1..end].trim()), end + 2)
            }
            Some(quote @ (b'\'' | b'"')) => {
                // A quote closes only at the end of a word, so a value may hold that quote elsewhere.
                let mut line = rest
                    .bytes()
                    .take_while(|&byte| byte != b'\n')
                    .enumerate()
                    .skip(1);
                let (end, _) = line
                    .find(|&(at, byte)| byte == quote && ends_word(at + 1))
                    .ok_or("a quote is never closed")?;
                (CifToken::Value(&rest[1..end]), end + 1)
            }
            Some(_) => {
                let word = rest.split_ascii_whitespace().next().unwrap_or(rest);
                let token = match word {
                    "?" | "." => CifToken::Value(""),
                    "loop_" => CifToken::Loop,
                    _ => (word.strip_prefix('_').map(CifToken::Name))
                        .or(word.strip_prefix("data_").map(CifToken::Block))
                        .unwrap_or(CifToken::Value(word)),
                };
                (token, word.len())
            }
        };

        self.offset += length;
        Ok(Some(token))
    }
}
