//! The statements that loops are made of, run straight from their words: `&IF`, `&GOTO` and one
//! step of arithmetic. Whatever is at all unusual is left to the general path, with nothing done.

use super::dialect::{EQUALS, GOTO, IF};
use super::expand::{Form, Word};
use super::token::Token;
use super::{Frame, Step, assign};
use crate::limits::EXEC_TOKENS;

impl Frame<'_, '_> {
    /// Only where substitution can neither fail nor move a token may a line take the shortcut.
    pub(super) fn may_take_shortcut(words: &[Word]) -> bool {
        words.len() <= EXEC_TOKENS
            && words.iter().all(|word| !matches!(word.form, Form::Compound) && word.token != super::dialect::LITERAL)
    }

    #[inline(always)]
    fn simple_value(&self, word: &Word) -> Token {
        if let Form::Variable(slot) = word.form { self.variables.get(slot) } else { word.token }
    }

    /// Says whether the statement has been run.
    #[inline(always)]
    pub(super) fn take_shortcut(&mut self, mut words: &[Word]) -> Step<bool> {
        if self.hex || self.display.shows_statements() || self.era != crate::era::Era::Vm370 {
            return Ok(false);
        }
        loop {
            match words {
                [verb, left, operator, right, action @ ..] if verb.token == IF => {
                    let condition = [self.simple_value(left), self.simple_value(operator), self.simple_value(right)];
                    match self.holds(&condition) {
                        _ if condition.contains(&Token::NULL) || self.simple_value(verb) != IF => return Ok(false),
                        Ok(true) => words = action,
                        result => return Ok(result.is_ok()),
                    }
                }
                [Word { form: Form::Variable(slot), .. }, sign, first, operator, second] if sign.token == EQUALS => {
                    let step = [self.simple_value(operator), self.simple_value(second)];
                    let Ok(value) = assign::arithmetic(self.simple_value(first), &step) else { return Ok(false) };
                    self.variables.set(*slot, value);
                    return Ok(true);
                }
                [verb, label]
                    if verb.token == GOTO && self.simple_value(verb) == GOTO && label.token.first() == b'-' =>
                {
                    return self.goto(self.simple_value(label)).map(|()| true);
                }
                _ => return Ok(words.is_empty()),
            }
        }
    }
}
