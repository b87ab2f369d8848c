//! A hash that is the same on every platform and in every release, as saved reports need.

use icp_interval::Interval;

/// FNV-1a over little-endian words. It detects accidents, not forgery.
pub struct Checksum(pub u64);

impl Default for Checksum {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Checksum {
    pub fn word(&mut self, word: u64) {
        for byte in word.to_le_bytes() {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    pub fn text(&mut self, text: &str) {
        self.word(text.len() as u64);
        self.bytes(text.as_bytes());
    }

    /// Each byte counts as a word.
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.word(byte.into()));
    }

    /// Eight bytes, whatever the width of `usize`.
    pub(crate) fn index(&mut self, index: usize) {
        self.bytes(&(index as u64).to_le_bytes());
    }

    pub(crate) fn indices(&mut self, indices: &[usize]) {
        self.index(indices.len());
        indices.iter().for_each(|&index| self.index(index));
    }

    pub fn intervals(&mut self, x: &[Interval]) {
        self.word(x.len() as u64);
        for x in x {
            self.word(x.inf().to_bits());
            self.word(x.sup().to_bits());
        }
    }
}
