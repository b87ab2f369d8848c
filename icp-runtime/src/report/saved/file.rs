//! The outermost level of a stored report or optimum, which says what version the rest has.

use super::text::Hex;
use serde::de::{
    self, DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor,
};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;
use std::marker::PhantomData;

const VERSION: u32 = 2;

/// The content of one kind of file.
pub(super) trait Versioned: Serialize + DeserializeOwned {
    /// What messages call it.
    const KIND: &str;

    /// The names of the version, the content, the checksum and the addition.
    ///
    /// The version precedes the rest both in this order and, but for the checksum, in alphabetical
    /// order. So a newer file is refused as newer before its content can cause some other error, even
    /// if a tool sorted its keys. The addition is last, for the formats that know a field by its place.
    const FIELDS: &[&str];

    /// What version 2 adds.
    type Addition: Serialize + DeserializeOwned;

    /// Writes the version, in the form that this kind of file has always had.
    type Version: Serialize + DeserializeOwned + From<u32> + Into<u32>;
}

pub(super) struct File<C: Versioned> {
    pub(super) content: C,
    pub(super) checksum: Hex,
    /// Only a file that was read can be of version 1, which has none.
    pub(super) addition: Option<C::Addition>,
}

impl<C: Versioned> Serialize for File<C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut file = serializer.serialize_struct("File", C::FIELDS.len())?;
        file.serialize_field(C::FIELDS[0], &C::Version::from(VERSION))?;
        file.serialize_field(C::FIELDS[1], &self.content)?;
        file.serialize_field(C::FIELDS[2], &self.checksum)?;
        file.serialize_field(C::FIELDS[3], self.addition.as_ref().expect("a new file has one"))?;
        file.end()
    }
}

/// Whether a file of this version has the addition.
fn has_addition(kind: &str, version: u32) -> Result<bool, String> {
    match version {
        0 => Err(format!("the saved {kind} is damaged: there is no format version 0")),
        1..=VERSION => Ok(version > 1),
        newer => Err(format!(
            "the {kind} was saved in format version {newer}, and this release of icp reads up to \
             version {VERSION}: upgrade icp"
        )),
    }
}

/// Reads the name of a field as its position among these. An unknown one is beyond them all.
struct FieldOf(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for FieldOf {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for FieldOf {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_u64<E>(self, position: u64) -> Result<usize, E> {
        Ok(usize::try_from(position).unwrap_or(usize::MAX))
    }

    fn visit_bytes<E>(self, name: &[u8]) -> Result<usize, E> {
        Ok(self.0.iter().position(|field| field.as_bytes() == name).unwrap_or(usize::MAX))
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        self.visit_bytes(name.as_bytes())
    }
}

struct FileVisitor<C>(PhantomData<C>);

impl<C: Versioned> FileVisitor<C> {
    fn required<T, E: de::Error>(value: Option<T>, field: usize) -> Result<T, E> {
        value.ok_or_else(|| E::missing_field(C::FIELDS[field]))
    }

    fn has_addition<E: de::Error>(version: C::Version) -> Result<bool, E> {
        has_addition(C::KIND, version.into()).map_err(E::custom)
    }
}

impl<'de, C: Versioned> Visitor<'de> for FileVisitor<C> {
    type Value = File<C>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a saved {}", C::KIND)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<File<C>, A::Error> {
        let has_addition = Self::has_addition(Self::required(fields.next_element()?, 0)?)?;
        let content = Self::required(fields.next_element()?, 1)?;
        let checksum = Self::required(fields.next_element()?, 2)?;
        let addition = has_addition.then(|| Self::required(fields.next_element()?, 3));
        Ok(File { content, checksum, addition: addition.transpose()? })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<File<C>, A::Error> {
        let (mut has_addition, mut content, mut checksum, mut addition) = (None, None, None, None);
        while let Some(field) = fields.next_key_seed(FieldOf(C::FIELDS))? {
            match field {
                0 => has_addition = Some(Self::has_addition(fields.next_value()?)?),
                1 => content = Some(fields.next_value()?),
                2 => checksum = Some(fields.next_value()?),
                3 => addition = Some(fields.next_value()?),
                _ => drop(fields.next_value::<IgnoredAny>()?),
            }
        }
        let has_addition = Self::required(has_addition, 0)?;
        Ok(File {
            content: Self::required(content, 1)?,
            checksum: Self::required(checksum, 2)?,
            addition: has_addition.then(|| Self::required(addition, 3)).transpose()?,
        })
    }
}

impl<'de, C: Versioned> Deserialize<'de> for File<C> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("File", C::FIELDS, FileVisitor(PhantomData))
    }
}
