//! From a line to words, and from words to a statement with its variables substituted.

use super::Frame;
use super::dialect::{self, EQUALS, Error, HEX_MARK, IF, LITERAL, VARS, Verb};
use super::token::Token;
use super::variables::{Kind, Slot};
use crate::era::Era;
use crate::limits::EXEC_TOKENS;
use crate::syntax;
use std::rc::Rc;

/// EBCDIC FF, which ends a line.
const FENCE: char = '\u{9F}';
const CONDITION_TOKENS: usize = 3;

#[derive(Clone, Copy)]
pub enum Form {
    Plain,
    /// Just one ordinary variable.
    Variable(Slot),
    Compound,
}

#[derive(Clone, Copy)]
pub struct Word {
    pub token: Token,
    pub form: Form,
    /// Its place among the frame's long words, if it was cut.
    long: Option<u32>,
}

pub struct Statement {
    tokens: [Token; EXEC_TOKENS],
    /// The word that each token came from.
    pub sources: [u8; EXEC_TOKENS],
    len: usize,
    /// The first of the words left unsubstituted, after &ERROR or in a &LOOP's condition.
    pub kept_from: Option<usize>,
}

impl Statement {
    pub fn new() -> Statement {
        Statement { tokens: [Token::NULL; EXEC_TOKENS], sources: [0; EXEC_TOKENS], len: 0, kept_from: None }
    }

    pub fn tokens(&self) -> &[Token] {
        &self.tokens[..self.len]
    }

    #[inline]
    fn push(&mut self, token: Token, source: usize) -> Result<(), Error> {
        *self.tokens.get_mut(self.len).ok_or(Error::TooManyTokens)? = token;
        self.sources[self.len] = source as u8;
        self.len += 1;
        Ok(())
    }
}

/// What the next words of a statement are.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Operands,
    RightSide,
    AfterRead,
    Targets,
    AfterLoop,
}

impl Frame<'_, '_> {
    pub(super) fn split<'a>(&self, line: &'a str) -> Vec<&'a str> {
        let mut words = if self.era == Era::Vm370 { syntax::tokens(line) } else { syntax::words(line) };
        words.truncate(words.iter().position(|word| word.starts_with(FENCE)).unwrap_or(words.len()));
        words
    }

    /// A line's words, less its label. A comment has none.
    pub(super) fn scan(&mut self, line: &str, keep_long: bool) -> Result<Rc<[Word]>, Error> {
        let texts = self.split(line);
        let skipped = match texts.first().and_then(|first| first.chars().next()) {
            Some('*') => texts.len(),
            Some('-') => 1,
            _ => 0,
        };
        if texts.len() - skipped > u8::MAX.into() {
            return Err(Error::TooManyTokens);
        }
        texts[skipped..].iter().map(|text| self.word(text, keep_long)).collect()
    }

    fn word(&mut self, text: &str, keep_long: bool) -> Result<Word, Error> {
        let token = self.token(text)?;
        let form = match (token.last_ampersand(), Kind::of(token, self.era)) {
            (None, _) => Form::Plain,
            (Some(0), Ok(Kind::Ordinary)) if token.len() > 1 => Form::Variable(self.slot(token)?),
            (Some(0), Ok(Kind::Argument(slot))) if self.era == Era::Vm370 => Form::Variable(slot),
            _ => Form::Compound,
        };
        let long = (keep_long && crate::charset::columns(text) > 8).then(|| {
            self.long_words.push(text.into());
            self.long_words.len() as u32 - 1
        });
        Ok(Word { token, form, long })
    }

    /// Works from the rightmost `&` leftwards. A left side keeps its leftmost symbol.
    fn substitute(&self, mut token: Token, left_side: bool) -> Result<Token, Error> {
        let mut handled_from = token.len();
        while let Some(at) = token.prefix(handled_from).last_ampersand() {
            let name = token.skip(at);
            let kind = || Kind::of(name, self.era);
            handled_from = at;
            if left_side && at == 0 {
                kind()?;
            } else if self.era == Era::Vm370 || at == 0 || kind()? != Kind::Ordinary {
                let value = self.value(name)?;
                if self.era == Era::Cp67 && value == Token::of("'") && matches!(kind()?, Kind::Argument(_)) {
                    return Ok(Token::NULL);
                }
                token = token.prefix(at).join(value);
            }
        }
        Ok(token)
    }

    #[inline]
    fn value_of(&self, word: &Word) -> Result<Token, Error> {
        match word.form {
            Form::Plain => Ok(word.token),
            Form::Variable(slot) => Ok(self.variables.get(slot)),
            Form::Compound => self.substitute(word.token, false),
        }
    }

    /// Substitutes the whole line before any of it is looked at, as CMS does. With
    /// `is_statement` false the words are a bare condition.
    pub(super) fn expand(&self, words: &[Word], is_statement: bool, out: &mut Statement) -> Result<(), Error> {
        (out.len, out.kept_from) = (0, None);
        let (mut start, mut context) = (if is_statement { 0 } else { usize::MAX }, Context::Operands);
        let mut at = 0;
        while let Some(word) = words.get(at) {
            at += 1;
            let begins = out.len == start;
            let is_target =
                begins && word.token.first() == b'&' && word.token != IF && self.takes_value(word.token, words.get(at));
            if is_target || context == Context::Targets {
                let name = if let Form::Compound = word.form { self.substitute(word.token, true)? } else { word.token };
                out.push(name, at - 1)?;
                context = if is_target { Context::RightSide } else { context };
                continue;
            }
            let mut token = self.value_of(word)?;
            if token == LITERAL && word.token == LITERAL && self.era == Era::Vm370 {
                token = words.get(at).map_or(Token::NULL, |shielded| shielded.token);
                at += 1;
            } else if self.hex {
                token = self.convert_hex(token, context == Context::RightSide)?;
            }
            if token.is_null() {
                continue;
            }
            out.push(token, at - 1)?;
            let mut keep_rest = false;
            if begins {
                match dialect::verb(token, self.era) {
                    Some(Verb::If) => start += 1 + CONDITION_TOKENS,
                    Some(Verb::Read) => context = Context::AfterRead,
                    Some(Verb::Loop) => context = Context::AfterLoop,
                    Some(Verb::Error | Verb::Set | Verb::Unscanned(_)) => keep_rest = true,
                    _ => {}
                }
            } else if context == Context::AfterRead {
                context = if token == VARS { Context::Targets } else { Context::Operands };
            } else if context == Context::AfterLoop {
                (keep_rest, context) = (words.len() >= at + CONDITION_TOKENS, Context::Operands);
            }
            if keep_rest {
                out.kept_from = Some(at.min(words.len()));
                break;
            }
        }
        Ok(())
    }

    /// Whether a statement's first word is to be set: before `=` or, in 1973, as a counter.
    #[inline]
    fn takes_value(&self, name: Token, next: Option<&Word>) -> bool {
        next.is_some_and(|next| next.token == EQUALS || self.is_counter(name))
    }

    #[inline]
    pub(super) fn is_counter(&self, name: Token) -> bool {
        self.era == Era::Cp67
            && matches!(Kind::of(name, self.era), Ok(Kind::Counter(_) | Kind::Global(_) | Kind::ReturnCode))
    }

    fn convert_hex(&self, token: Token, to_decimal: bool) -> Result<Token, Error> {
        let Some(digits) = token.strip_prefix(HEX_MARK) else { return Ok(token) };
        let converted = if to_decimal {
            u32::from_str_radix(&self.cms.exec.alphabet.text(digits), 16)
                .ok()
                .map(|value| Token::from_integer(value as i32))
        } else {
            digits.integer().map(|value| Token::of(&format!("{value:X}")))
        };
        converted.ok_or(Error::Conversion)
    }

    pub(super) fn is_long(&self, word: &Word) -> bool {
        word.long.is_some() || !matches!(word.form, Form::Plain) && self.variables.has_long_values()
    }

    /// Our addition: the word that `token` was cut from, with nothing in it cut. It is used only
    /// where cutting it gives the token again, so no EXEC's meaning changes.
    pub(super) fn whole(&mut self, word: &Word, token: Token) -> String {
        let cut = self.cms.exec.alphabet.text(token);
        let mut text = word
            .long
            .map_or_else(|| self.cms.exec.alphabet.text(word.token), |at| self.long_words[at as usize].clone());
        let mut handled_from = text.len();
        while let Some(at) = text[..handled_from].rfind('&') {
            let Ok(name) = self.token(&text[at..]) else { return cut };
            let Ok(value) = self.value(name) else { return cut };
            text.replace_range(
                at..,
                &self.long_value(name).map_or_else(|| self.cms.exec.alphabet.text(value), String::from),
            );
            handled_from = at;
        }
        if crate::charset::first_columns(&text, 8) == cut { text } else { cut }
    }
}
