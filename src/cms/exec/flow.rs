//! The order in which lines run: the main loop, conditions, jumps and &LOOP.

use super::assign::number;
use super::dialect::{self, ANY_ARGUMENT, EVERY_ARGUMENT, Error};
use super::expand::{Statement, Word};
use super::shortcut::Shortcut;
use super::token::Token;
use super::{Frame, Halt, Step};
use crate::era::Era;
use crate::limits::EXEC_LOOPS;
use std::rc::Rc;

pub struct Loop {
    first: usize,
    last: usize,
    test: Test,
}

#[derive(Clone)]
enum Test {
    PassesLeft(u32),
    Until(Rc<[Word]>),
}

/// Where each line's &GOTO last went, so that a loop does not search for its label again.
#[derive(Default)]
pub struct Targets(Vec<(Token, usize)>);

impl Frame<'_, '_> {
    pub(super) fn run(&mut self) -> Step {
        let (program, mut statement) = (self.program.clone(), Statement::new());
        let mut scanned: Vec<Option<(Rc<[Word]>, Shortcut)>> = vec![None; program.len()];
        while let Some(line) = scanned.get_mut(self.line) {
            self.cms.machine.check()?;
            let (words, shortcut) = match line {
                Some(line) => line,
                None => {
                    let words =
                        self.scan(program.scanned_part(program.whole_line(self.line).unwrap_or_default()), true)?;
                    line.insert((words.clone(), Shortcut::through(&words, self.era)))
                }
            };
            if !self.take_shortcut(shortcut)? {
                self.execute(words, &mut statement)?;
            }
            while self.reads_due > 0 && self.jump.is_none() {
                self.reads_due -= 1;
                let line = self.cms.read_line()?.to_ascii_uppercase();
                let words = self.scan(&line, false)?;
                self.execute(&words, &mut statement)?;
            }
            self.reads_due = 0;
            self.line = match self.jump.take() {
                Some(target) if target >= program.len() => return Ok(()),
                Some(target) => {
                    while self.loops.pop_if(|inner| !(inner.first..=inner.last).contains(&target)).is_some() {}
                    target
                }
                None => self.next_line()?,
            };
        }
        if self.loops.is_empty() {
            return Ok(());
        }
        self.line = program.len() - 1;
        Err(Error::EofInLoop.into())
    }

    #[inline]
    fn next_line(&mut self) -> Step<usize> {
        let next = self.line + 1;
        while let Some(mut ending) = self.loops.pop_if(|inner| next > inner.last) {
            if self.goes_round(&mut ending.test)? {
                let first = ending.first;
                self.loops.push(ending);
                return Ok(first);
            }
        }
        Ok(next)
    }

    fn goes_round(&mut self, test: &mut Test) -> Step<bool> {
        match test {
            Test::PassesLeft(passes) => Ok(std::mem::replace(passes, passes.saturating_sub(1)) > 0),
            Test::Until(words) => {
                let mut condition = Statement::new();
                self.expand(words, false, &mut condition)?;
                self.trace("LOOP UNTIL: ", condition.tokens());
                Ok(!self.holds(condition.tokens())?)
            }
        }
    }

    /// Of a condition's three tokens, only the right side may be missing.
    #[inline]
    pub(super) fn holds(&self, condition: &[Token]) -> Result<bool, Error> {
        let [left, operator, ..] = *condition else { return Err(Error::Condition) };
        let relation = dialect::relation(operator).ok_or(Error::Condition)?;
        let right = condition.get(2).copied().unwrap_or_default();
        let test = |left, right| relation[(self.cms.exec.alphabet.compare(left, right) as i8 + 1) as usize];
        Ok(self.over(left, |left| self.over(right, |right| test(left, right))))
    }

    /// Tries `test` on one side of a condition, which may stand for any argument or for all.
    #[inline]
    fn over(&self, side: Token, test: impl Fn(Token) -> bool) -> bool {
        match side {
            ANY_ARGUMENT => self.variables.arguments().any(test),
            EVERY_ARGUMENT => self.variables.argument_count > 0 && self.variables.arguments().all(test),
            _ => test(side),
        }
    }

    #[inline(always)]
    pub(super) fn goto(&mut self, operand: Token) -> Step {
        let target = match self.targets.0.get(self.line) {
            Some(&(label, target)) if label == operand && !label.is_null() => target,
            _ => self.find_target(operand)?,
        };
        self.jump = Some(target);
        Ok(())
    }

    #[cold]
    fn find_target(&mut self, operand: Token) -> Step<usize> {
        let target = if operand.first() == b'-' {
            self.program.label(&self.cms.exec.alphabet.text(operand), self.line)
        } else if operand == Token::of("TOP") {
            Some(0)
        } else if self.era == Era::Cp67 {
            return Err(if operand == Token::of("EXIT") { Halt::Exit(0) } else { Error::Jump.into() });
        } else {
            operand.integer().and_then(|line| usize::try_from(line - 1).ok())
        };
        let target = target.ok_or(Error::Jump)?;
        self.targets.0.resize(self.program.len(), (Token::NULL, 0));
        if let Some(remembered) = self.targets.0.get_mut(self.line) {
            *remembered = (operand, target);
        }
        Ok(target)
    }

    pub(super) fn skip(&mut self, operand: Option<Token>) -> Step {
        let count = operand.map_or(Some(1), Token::integer).ok_or(Error::Jump)? as isize;
        self.jump = Some(self.line.checked_add_signed(if count < 0 { count } else { count + 1 }).ok_or(Error::Jump)?);
        Ok(())
    }

    pub(super) fn start_loop(&mut self, operands: &[Token], condition: Option<&[Word]>) -> Step {
        let operand = |at: usize| operands.get(at).copied().unwrap_or_default();
        let last = if operand(0).first() == b'-' {
            self.program.label_after(&self.cms.exec.alphabet.text(operand(0)), self.line).ok_or(Error::EofInLoop)?
        } else {
            self.line + number(operand(0))? as usize
        };
        let mut test = match condition {
            Some(words) => Test::Until(words.into()),
            None => Test::PassesLeft(number(operand(1))?.try_into().map_err(|_| Error::Condition)?),
        };
        if self.loops.len() == EXEC_LOOPS {
            return Err(Error::LoopDepth.into());
        }
        self.reads_due = 0;
        if self.goes_round(&mut test)? && last > self.line {
            self.loops.push(Loop { first: self.line + 1, last, test });
        } else {
            self.line = last;
        }
        Ok(())
    }
}
