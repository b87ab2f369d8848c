//! The outermost level of a stored report, which says what version the rest has.

use super::format::{Content, Notes};
use super::text::Hex;
use serde::de::{self, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use std::fmt;

const VERSION: u32 = 2;

/// The version precedes the rest both in this order and, but for the checksum, in alphabetical order.
/// So a newer file is refused as newer before its content can cause some other error, even if a tool
/// sorted its keys.
#[derive(Serialize)]
pub(super) struct File {
    icp_report_version: Version,
    pub(super) report: Content,
    pub(super) checksum: Hex,
    /// Version 1 has none. It is last, for the formats that know a field by its place.
    #[serde(serialize_with = "present")]
    pub(super) notes: Option<Notes>,
}

fn present<S: serde::Serializer>(notes: &Option<Notes>, serializer: S) -> Result<S::Ok, S::Error> {
    notes.as_ref().expect("a new file has notes").serialize(serializer)
}

/// Some formats write a newtype differently from the number in it, so it is one in both directions.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Version(u32);

impl Version {
    fn checked<E: de::Error>(self) -> Result<Self, E> {
        match self.0 {
            0 => Err(E::custom("the saved report is damaged: there is no format version 0")),
            1..=VERSION => Ok(self),
            newer => Err(E::custom(format!(
                "the report was saved in format version {newer}, and this release of icp reads up \
                 to version {VERSION}: upgrade icp"
            ))),
        }
    }

    fn has_notes(self) -> bool {
        self.0 >= 2
    }
}

impl File {
    pub(super) fn new(report: Content, notes: Notes) -> Self {
        let checksum = Hex(report.checksum(Some(&notes)));
        Self { icp_report_version: Version(VERSION), report, checksum, notes: Some(notes) }
    }
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "snake_case")]
enum Field {
    IcpReportVersion,
    Report,
    Checksum,
    Notes,
    #[serde(other)]
    Other,
}

const FIELDS: [&str; 4] = ["icp_report_version", "report", "checksum", "notes"];

fn required<T, E: de::Error>(value: Option<T>, field: Field) -> Result<T, E> {
    value.ok_or_else(|| E::missing_field(FIELDS[field as usize]))
}

struct FileVisitor;

impl<'de> Visitor<'de> for FileVisitor {
    type Value = File;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved report")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<File, A::Error> {
        let version =
            required::<Version, _>(fields.next_element()?, Field::IcpReportVersion)?.checked()?;
        let report = required(fields.next_element()?, Field::Report)?;
        let checksum = required(fields.next_element()?, Field::Checksum)?;
        let notes = if version.has_notes() {
            Some(required(fields.next_element()?, Field::Notes)?)
        } else {
            None
        };
        Ok(File { icp_report_version: version, report, checksum, notes })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<File, A::Error> {
        let (mut version, mut report, mut checksum, mut notes) = (None, None, None, None);
        while let Some(field) = fields.next_key()? {
            match field {
                Field::IcpReportVersion => {
                    version = Some(fields.next_value::<Version>()?.checked()?)
                }
                Field::Report => report = Some(fields.next_value()?),
                Field::Checksum => checksum = Some(fields.next_value()?),
                Field::Notes => notes = Some(fields.next_value()?),
                Field::Other => drop(fields.next_value::<IgnoredAny>()?),
            }
        }
        let version = required(version, Field::IcpReportVersion)?;
        Ok(File {
            icp_report_version: version,
            report: required(report, Field::Report)?,
            checksum: required(checksum, Field::Checksum)?,
            notes: if version.has_notes() { Some(required(notes, Field::Notes)?) } else { None },
        })
    }
}

impl<'de> Deserialize<'de> for File {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("File", &FIELDS, FileVisitor)
    }
}
