//! The right side of an assignment: arithmetic and the built-in functions.

use super::dialect::{CONCAT, DATATYPE, DIVIDED, Error, LENGTH, MINUS, PLUS, SUBSTR, TIMES};
use super::token::{LARGEST, SMALLEST, Token};
use crate::era::Era;

#[inline]
pub fn evaluate(tokens: &[Token], era: Era) -> Result<Token, Error> {
    let Some((&first, operands)) = tokens.split_first() else { return Ok(Token::NULL) };
    let subject = operands.first().copied().unwrap_or_default();
    match first {
        _ if era == Era::Cp67 => {
            if operands.is_empty() {
                Ok(first)
            } else {
                Err(Error::Assignment)
            }
        }
        CONCAT => Ok(operands.iter().copied().fold(Token::NULL, Token::join)),
        LENGTH => Ok(Token::from_integer(subject.len() as i32)),
        DATATYPE => Ok(Token::of(if subject.integer().is_some() { "NUM" } else { "CHAR" })),
        SUBSTR => substring(subject, operands.get(1..).unwrap_or_default()),
        _ if operands.is_empty() => Ok(first),
        _ => arithmetic(first, operands),
    }
}

pub fn number(token: Token) -> Result<i32, Error> {
    token.integer().ok_or(Error::Conversion)
}

fn substring(subject: Token, bounds: &[Token]) -> Result<Token, Error> {
    let start = number(*bounds.first().ok_or(Error::Function)?)?;
    let length = bounds.get(1).map_or(Ok(8), |&length| number(length))?;
    if start < 1 || length < 0 {
        Err(Error::Function)
    } else {
        Ok(subject.skip(start as usize - 1).prefix(length as usize))
    }
}

/// From left to right, with no precedence.
pub fn arithmetic(first: Token, mut rest: &[Token]) -> Result<Token, Error> {
    let mut total = number(first);
    while !rest.is_empty() {
        let [operator @ (PLUS | MINUS | TIMES | DIVIDED), operand, ref later @ ..] = *rest else {
            return Err(Error::Assignment);
        };
        (total, rest) = (Ok(step(total?, operator, number(operand)?)?), later);
    }
    total.map(Token::from_integer)
}

/// Each step's result must fit a token.
#[inline(always)]
pub fn step(left: i32, operator: Token, right: i32) -> Result<i32, Error> {
    let (left, right) = (i64::from(left), i64::from(right));
    let result = match operator {
        PLUS => left + right,
        MINUS => left - right,
        TIMES => left * right,
        DIVIDED if right == 0 => return Err(Error::DivideByZero),
        // The real divide takes its dividend for unsigned.
        DIVIDED if left < 0 => return Err(Error::Overflow),
        DIVIDED => left / right,
        _ => return Err(Error::Assignment),
    };
    match result {
        ..SMALLEST => Err(Error::Underflow),
        SMALLEST..=LARGEST => Ok(result as i32),
        _ => Err(Error::Overflow),
    }
}
