//! A hash that keeps neighbours together.

use std::hash::Hasher;

/// Gives one slot to each run of 16 numbers, so that a pass which meets its keys in order also
/// reads the table in order, and finds it in the processor's cache.
#[derive(Default)]
pub(crate) struct Nearby(u64);

impl Hasher for Nearby {
    /// The low bits choose the slot, and the top seven tell the keys that want one slot apart.
    #[inline]
    fn finish(&self) -> u64 {
        self.0 >> 4 | self.0.wrapping_mul(0x9E37_79B9_7F4A_7C15) & 0x7F << 57
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes
            .iter()
            .fold(self.0, |hash, &byte| hash << 8 | u64::from(byte));
    }

    #[inline]
    fn write_usize(&mut self, number: usize) {
        self.0 = number as u64;
    }
}
