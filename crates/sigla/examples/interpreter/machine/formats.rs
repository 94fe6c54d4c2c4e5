//! `printf` and `sprintf`.
//!
//! A format is a chain of pieces. The tag of each tells which arguments it takes, and its text runs up
//! to the end of its conversion. A `*` is a piece without text, before the one that has it.

use std::rc::Rc;

use super::primitives::Primitive;
use super::values::Value;
use super::{Machine, Run, Stop, ill_typed};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sink {
    Output,
    String,
}

struct Piece {
    text: Rc<[u8]>,
    arity: usize,
}

fn pieces<'p>(format: &Value<'p>) -> Run<'p, Vec<Piece>> {
    let Value::Variant(_, _, Some(parts)) = format.settled() else {
        return ill_typed();
    };
    let mut chain = parts.as_tuple()?[0].clone();
    let mut found = Vec::new();
    while let Value::Tagged(tag, payload) = chain.settled() {
        let arity = match tag.name.trim_start_matches("Sigla_formats.") {
            "finish" => {
                found.push(Piece {
                    text: payload.as_bytes()?,
                    arity: 0,
                });
                break;
            }
            "printer" => 2,
            "int" | "float" | "string" | "char" | "bool" | "action" => 1,
            other => {
                return Err(Stop::Fault(format!(
                    "formats with a piece `{other}` are not covered"
                )));
            }
        };
        let parts = payload.as_tuple()?;
        found.push(Piece {
            text: parts[0].as_bytes()?,
            arity,
        });
        chain = parts[1].clone();
    }
    Ok(found)
}

/// Nothing is printed until all the arguments have come.
pub(super) fn start<'p>(machine: &mut Machine<'p, '_>, sink: Sink, format: &Value<'p>) -> Run<'p> {
    let arity = 1 + pieces(format)?
        .iter()
        .map(|piece| piece.arity)
        .sum::<usize>();
    let primitive = match sink {
        Sink::Output => Primitive {
            arity,
            code: |machine, args| write(machine, Sink::Output, args),
        },
        Sink::String => Primitive {
            arity,
            code: |machine, args| write(machine, Sink::String, args),
        },
    };
    primitive.apply(machine, &[], format.clone())
}

/// The format is the first of `args`.
fn write<'p>(machine: &mut Machine<'p, '_>, sink: Sink, args: &[Value<'p>]) -> Run<'p> {
    let mut out = Vec::new();
    let mut rest = &args[1..];
    let mut stars = Vec::new();
    for Piece { text, arity } in pieces(&args[0])? {
        let own;
        (own, rest) = rest.split_at(arity);
        if text.is_empty() && arity > 0 {
            stars.push(own[0].as_int()?);
            continue;
        }
        match copy_literal(&text, &mut out) {
            None => {}
            Some([b'a' | b't']) => {
                if sink == Sink::Output {
                    machine.print(&std::mem::take(&mut out))?;
                }
                let args = [Value::UNIT].into_iter().chain(own[1..].iter().cloned());
                if let Value::String(printed) = machine.call(&own[0], args.collect())? {
                    out.extend_from_slice(&printed);
                }
            }
            Some(written) => {
                out.extend(Conversion::read(written, std::mem::take(&mut stars)).show(&own[0])?)
            }
        }
    }
    match sink {
        Sink::Output => machine.print(&out),
        Sink::String => Ok(Value::string(out)),
    }
}

/// Copies the text before a conversion, and returns what follows its `%`.
fn copy_literal<'t>(mut text: &'t [u8], out: &mut Vec<u8>) -> Option<&'t [u8]> {
    loop {
        text = match text {
            [] => return None,
            [b'%', b'!' | b',', rest @ ..] => rest,
            [b'%', plain @ (b'%' | b'@'), rest @ ..] => {
                out.push(*plain);
                rest
            }
            [b'%', conversion @ ..] => return Some(conversion),
            [plain, rest @ ..] => {
                out.push(*plain);
                rest
            }
        };
    }
}

struct Conversion {
    flags: String,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

impl Conversion {
    fn read(written: &[u8], stars: Vec<i64>) -> Self {
        let mut text = String::from_utf8_lossy(written).into_owned();
        for star in stars {
            text = text.replacen('*', &star.to_string(), 1);
        }
        let letter = text.pop().unwrap_or(' ');
        let sizes = text.trim_start_matches(['-', '0', '+', ' ', '#']);
        let (width, precision) = sizes.split_once('.').unwrap_or((sizes, ""));
        Conversion {
            flags: text[..text.len() - sizes.len()].into(),
            width: width.parse().unwrap_or(0),
            precision: precision.parse().ok(),
            letter,
        }
    }

    fn show<'p>(&self, value: &Value<'p>) -> Run<'p, Vec<u8>> {
        let is_signed = self.flags.contains('+');
        let precision = self.precision.unwrap_or(6);
        let mut text: Vec<u8> = match self.letter {
            'd' | 'i' if is_signed => format!("{:+}", value.as_int()?).into(),
            'd' | 'i' => value.as_int()?.to_string().into(),
            'x' => format!("{:x}", value.as_int()? & i64::MAX).into(),
            'f' if is_signed => format!("{:+.precision$}", value.as_float()?).into(),
            'f' => format!("{:.precision$}", value.as_float()?).into(),
            's' => value.as_bytes()?.to_vec(),
            'c' => vec![value.as_int()? as u8],
            'b' | 'B' => value.is_true().to_string().into(),
            other => {
                return Err(Stop::Fault(format!(
                    "the conversion `%{other}` is not covered"
                )));
            }
        };
        let (at, filler) = match text.first() {
            _ if self.flags.contains('-') => (text.len(), b' '),
            Some(b'-' | b'+') if self.flags.contains('0') => (1, b'0'),
            _ if self.flags.contains('0') => (0, b'0'),
            _ => (0, b' '),
        };
        text.splice(at..at, vec![filler; self.width.saturating_sub(text.len())]);
        Ok(text)
    }
}
