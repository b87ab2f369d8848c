//! Numbers stored as strings, since readers of JSON may round a 64-bit integer's last bits.

pub(super) use icp_interval::saved::Float;
use icp_interval::saved::Parser;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A hash, as sixteen hexadecimal digits.
#[derive(Clone, Copy)]
pub(super) struct Hex(pub(super) u64);

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:016x}", self.0))
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Parser {
            expected: "a string of sixteen hexadecimal digits",
            parse: |text| u64::from_str_radix(text, 16).ok().map(Self),
        })
    }
}
