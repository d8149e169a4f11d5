//! The bytes that wait for the line, and the trace of what was said.

use std::collections::VecDeque;

#[derive(Default)]
pub struct Outgoing {
    bytes: Vec<u8>,
    written: usize,
    /// Offsets of data marks that go with an interrupt.
    urgent: VecDeque<usize>,
    interrupts: usize,
    ever_put: u64,
    /// Collects a line for each control and negotiation while it is `Some`. Never holds text.
    pub trace: Option<Vec<String>>,
}

#[derive(Debug, PartialEq)]
pub enum Chunk<'a> {
    Data(&'a [u8]),
    DataMark(u8),
}

impl Outgoing {
    pub(super) fn put(&mut self, bytes: &[u8]) {
        self.ever_put += bytes.len() as u64;
        self.bytes.extend_from_slice(bytes);
    }

    pub(super) fn make_last_urgent(&mut self) {
        self.urgent.extend(self.bytes.len().checked_sub(1));
        self.interrupts += 1;
    }

    pub(super) fn note(&mut self, line: impl FnOnce() -> String) {
        if let Some(trace) = &mut self.trace {
            trace.push(line());
        }
    }

    pub fn backlog(&self) -> usize {
        self.bytes.len() - self.written
    }

    /// Says whether nothing has been put yet but for `opening`, which has not gone and is dropped.
    pub(super) fn start_again(&mut self, opening: &[u8]) -> bool {
        let is_all = self.bytes == opening && self.ever_put == opening.len() as u64;
        if is_all {
            (self.bytes, self.ever_put) = (Vec::new(), 0);
        }
        is_all
    }

    /// How many interrupts are due. They do not queue behind the data.
    pub fn take_interrupts(&mut self) -> usize {
        std::mem::take(&mut self.interrupts)
    }

    pub fn next_chunk(&self) -> Option<Chunk<'_>> {
        match self.urgent.front() {
            Some(&at) if at == self.written => Some(Chunk::DataMark(self.bytes[at])),
            Some(&at) => Some(Chunk::Data(&self.bytes[self.written..at])),
            None => (self.backlog() > 0).then(|| Chunk::Data(&self.bytes[self.written..])),
        }
    }

    pub fn consume(&mut self, count: usize) {
        self.written += count;
        self.urgent.retain(|&at| at >= self.written);
        if self.written >= self.backlog() {
            self.bytes.drain(..self.written);
            self.urgent.iter_mut().for_each(|at| *at -= self.written);
            self.written = 0;
        }
    }
}
