//! The outermost level of a stored report or optimum, which says what version the rest has.

use super::text::Hex;
use serde::de::{self, DeserializeOwned, IgnoredAny, MapAccess, SeqAccess, Visitor};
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

/// Has a field read as an identifier, which some formats write differently from a string.
#[derive(Deserialize)]
#[serde(field_identifier)]
enum Key {
    Any(Field),
}

/// A format knows a field by its position or by its name.
#[derive(Deserialize)]
#[serde(untagged)]
enum Field {
    Position(usize),
    Name(String),
}

struct FileVisitor<C>(PhantomData<C>);

impl<C: Versioned> FileVisitor<C> {
    fn required<T, E: de::Error>(value: Option<T>, field: usize) -> Result<T, E> {
        value.ok_or_else(|| E::missing_field(C::FIELDS[field]))
    }

    /// Whether a file of this version has the addition.
    fn has_addition<E: de::Error>(version: C::Version) -> Result<bool, E> {
        let kind = C::KIND;
        Err(E::custom(match version.into() {
            0 => format!("the saved {kind} is damaged: there is no format version 0"),
            known @ 1..=VERSION => return Ok(known > 1),
            newer => format!(
                "the {kind} was saved in format version {newer}, and this release of icp reads up \
                 to version {VERSION}: upgrade icp"
            ),
        }))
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
        while let Some(Key::Any(field)) = fields.next_key()? {
            let position = match field {
                Field::Position(position) => Some(position),
                Field::Name(name) => C::FIELDS.iter().position(|&known| known == name),
            };
            match position {
                Some(0) => has_addition = Some(Self::has_addition(fields.next_value()?)?),
                Some(1) => content = Some(fields.next_value()?),
                Some(2) => checksum = Some(fields.next_value()?),
                Some(3) => addition = Some(fields.next_value()?),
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
