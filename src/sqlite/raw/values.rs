//! Reading arguments and setting results.

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;
use std::ptr::null_mut;

use anyhow::anyhow;
use sqlite_loadable::ext::{sqlite3_context, sqlite3_value};
use sqlite_loadable::{SQLITE_DONE, SQLITE_OKAY};

use super::api::{Api, SQLITE_NOMEM, c_slice, sqlite};
use super::failure::Failure;

const SQLITE_INTEGER: c_int = 1;
const SQLITE_FLOAT: c_int = 2;
const SQLITE_TEXT: c_int = 3;
const SQLITE_BLOB: c_int = 4;
const SQLITE_NULL: c_int = 5;
pub(super) const SQLITE_UTF8: u8 = 1;

/// `SQLITE_TRANSIENT`, the destructor that has SQLite copy a string at once.
#[inline(always)]
pub(super) fn transient() -> Option<unsafe extern "C" fn(*mut c_void)> {
    // SAFETY: SQLite knows it by its address, -1, and never calls it.
    unsafe { std::mem::transmute(-1isize) }
}

/// An SQL value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::sqlite) enum Datum<'a> {
    Null,
    Integer(i64),
    Real(f64),
    /// UTF-8, which SQLite does not check.
    Text(&'a [u8]),
    Blob(&'a [u8]),
}

impl From<usize> for Datum<'_> {
    #[inline]
    fn from(number: usize) -> Self {
        Self::Integer(number as i64)
    }
}

impl From<Option<usize>> for Datum<'_> {
    #[inline]
    fn from(number: Option<usize>) -> Self {
        number.map_or(Self::Null, Self::from)
    }
}

impl From<bool> for Datum<'_> {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::Integer(truth.into())
    }
}

impl<'a> From<&'a str> for Datum<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.as_bytes())
    }
}

/// An argument of the callback that is running, which ends after `'a`.
///
/// SQLite moves a value's bytes when it converts them. A BLOB is only ever read as a BLOB, and the rest as UTF-8, so
/// nothing is converted after the first read, and the bytes stay put for `'a`.
#[derive(Clone, Copy)]
pub(in crate::sqlite) struct Argument<'a> {
    api: Api,
    pub(super) value: *mut sqlite3_value,
    callback: PhantomData<&'a ()>,
}

impl<'a> Argument<'a> {
    /// # Safety
    /// `value` is a protected value of the SQLite behind `api`, and lasts for `'a`.
    #[inline]
    pub(super) unsafe fn new(api: Api, value: *mut sqlite3_value) -> Self {
        Self { api, value, callback: PhantomData }
    }

    #[inline]
    fn kind(self) -> c_int {
        // SAFETY: the value is live.
        unsafe { sqlite!(self.api, value_type(self.value)) }
    }

    /// `None` if SQLite ran out of memory converting the value, which is not NULL.
    #[inline(always)]
    fn bytes(self, blob: bool) -> Option<&'a [u8]> {
        // SAFETY: the value is live. The length is asked for last, so it is that of the bytes pointed to.
        unsafe {
            let start = match blob {
                true => sqlite!(self.api, value_blob(self.value)).cast(),
                false => sqlite!(self.api, value_text(self.value)),
            };
            if start.is_null() {
                return self.is_empty_blob().then_some(&[]);
            }
            Some(c_slice(start, sqlite!(self.api, value_bytes(self.value))))
        }
    }

    /// An empty BLOB has no pointer. Nor has one that failed to expand, which may have turned NULL.
    #[cold]
    fn is_empty_blob(self) -> bool {
        // SAFETY: the value is live.
        self.kind() == SQLITE_BLOB && unsafe { sqlite!(self.api, value_bytes(self.value)) } == 0
    }

    /// The bytes, if the value is a BLOB and `blob` is true, or it is TEXT and `blob` is false.
    #[inline(always)]
    pub fn bytes_if(self, blob: bool) -> Option<&'a [u8]> {
        match (self.kind(), blob) {
            (SQLITE_TEXT, false) => self.bytes(false),
            (SQLITE_BLOB, true) => self.bytes(true),
            _ => None,
        }
    }

    /// NULL or a string. A number becomes its text.
    #[inline]
    pub fn string(self) -> Result<Datum<'a>, Failure> {
        let blob = match self.kind() {
            SQLITE_NULL => return Ok(Datum::Null),
            kind => kind == SQLITE_BLOB,
        };
        let Some(bytes) = self.bytes(blob) else { return Err(Failure::OutOfMemory) };
        Ok(if blob { Datum::Blob(bytes) } else { Datum::Text(bytes) })
    }

    /// NULL or a number.
    #[inline]
    pub fn unless_string(self) -> Option<Datum<'static>> {
        // SAFETY: the value is live, and is read as the type that it has.
        unsafe {
            match self.kind() {
                SQLITE_NULL => Some(Datum::Null),
                SQLITE_INTEGER => Some(Datum::Integer(sqlite!(self.api, value_int64(self.value)))),
                SQLITE_FLOAT => Some(Datum::Real(sqlite!(self.api, value_double(self.value)))),
                _ => None,
            }
        }
    }

    #[inline]
    pub fn integer(self) -> Option<i64> {
        if let Some(Datum::Integer(number)) = self.unless_string() { Some(number) } else { None }
    }

    /// Whether it stands for a column that an `UPDATE` leaves alone, and that was given no value for that reason.
    pub fn is_unchanged(self) -> bool {
        // SAFETY: the value is live.
        unsafe { sqlite!(self.api, value_nochange(self.value)) != 0 }
    }

    #[inline]
    pub fn datum(self) -> Result<Datum<'a>, Failure> {
        self.unless_string().map_or_else(|| self.string(), Ok)
    }

    /// If the value is TEXT, appends it to `out` as UTF-16 in this machine's byte order, after a byte-order mark.
    ///
    /// SQLite takes a leading U+FEFF or U+FFFE of any UTF-16 text that is bound to a statement for such a mark, and
    /// removes it. With a mark of its own in front, the text arrives whole.
    pub fn append_marked_utf16(self, out: &mut Vec<u8>) -> Result<bool, Failure> {
        if self.kind() != SQLITE_TEXT {
            return Ok(false);
        }
        // A conversion moves the bytes, which others may be reading, so it is done on a copy.
        let copy = self.keep()?;
        // SAFETY: the copy is live. The length is asked for last, so it is that of the bytes pointed to.
        let bytes: &[u8] = unsafe {
            let start = sqlite!(self.api, value_text16(copy.value));
            if start.is_null() {
                return Err(Failure::OutOfMemory);
            }
            c_slice(start.cast(), sqlite!(self.api, value_bytes16(copy.value)))
        };
        let mark = 0xFEFF_u16.to_ne_bytes();
        out.try_reserve(mark.len() + bytes.len())?;
        out.extend_from_slice(&mark);
        out.extend_from_slice(bytes);
        Ok(true)
    }

    /// A copy that outlasts the callback.
    pub fn keep(self) -> Result<Kept, Failure> {
        // SAFETY: the value is live.
        let value = unsafe { sqlite!(self.api, value_dup(self.value)) };
        if value.is_null() { Err(Failure::OutOfMemory) } else { Ok(Kept { api: self.api, value }) }
    }

    /// Visits the values of an `IN` list that a plan has asked for whole.
    pub fn each_in_list(self, mut visit: impl FnMut(Argument) -> Result<(), Failure>) -> Result<(), Failure> {
        let mut item = null_mut();
        // SAFETY: the value is live, and SQLite fails if it is no list. An item lasts until the next call.
        unsafe {
            let mut code = sqlite!(self.api, vtab_in_first(self.value, &mut item));
            while code == SQLITE_OKAY {
                visit(Argument::new(self.api, item))?;
                code = sqlite!(self.api, vtab_in_next(self.value, &mut item));
            }
            match code {
                SQLITE_DONE => Ok(()),
                SQLITE_NOMEM => Err(Failure::OutOfMemory),
                _ => Err(anyhow!("could not read the list of an IN (SQLite error {code})").into()),
            }
        }
    }
}

/// A value of our own, in SQLite's memory.
pub(in crate::sqlite) struct Kept {
    api: Api,
    value: *mut sqlite3_value,
}

impl Kept {
    #[inline]
    pub fn get(&self) -> Argument<'_> {
        // SAFETY: a copy is a protected value, and lasts until it is dropped.
        unsafe { Argument::new(self.api, self.value) }
    }
}

impl Drop for Kept {
    fn drop(&mut self) {
        // SAFETY: the value is ours, and is not used again.
        unsafe { sqlite!(self.api, value_free(self.value)) };
    }
}

/// Where the running callback puts its result, which is NULL until it does.
#[derive(Clone, Copy)]
pub(in crate::sqlite) struct Output<'a> {
    pub(super) api: Api,
    pub(super) context: *mut sqlite3_context,
    callback: PhantomData<&'a ()>,
}

impl Output<'_> {
    /// # Safety
    /// `context` belongs to the SQLite behind `api`, and lasts as long as the result.
    #[inline]
    pub(super) unsafe fn new(api: Api, context: *mut sqlite3_context) -> Self {
        Self { api, context, callback: PhantomData }
    }

    /// A string over the connection's length limit becomes SQLite's own error.
    #[inline(always)]
    pub fn set<'d>(self, datum: impl Into<Datum<'d>>) {
        let Self { api, context, .. } = self;
        // SAFETY: the context is live. An empty string needs a real address, or it would become NULL.
        unsafe {
            match datum.into() {
                Datum::Null => {}
                Datum::Integer(number) => sqlite!(api, result_int64(context, number)),
                Datum::Real(number) => sqlite!(api, result_double(context, number)),
                string @ (Datum::Text(bytes) | Datum::Blob(bytes)) => {
                    let start = if bytes.is_empty() { c"".as_ptr() } else { bytes.as_ptr().cast() };
                    if matches!(string, Datum::Blob(_)) {
                        sqlite!(api, result_blob64(context, start.cast(), bytes.len() as u64, transient()));
                    } else {
                        sqlite!(api, result_text64(context, start, bytes.len() as u64, transient(), SQLITE_UTF8));
                    }
                }
            }
        }
    }

    /// Gives a value as it is, whatever its type and encoding.
    #[inline]
    pub fn copy(self, value: Argument) {
        // SAFETY: the context and the value are live, and SQLite copies the value.
        unsafe { sqlite!(self.api, result_value(self.context, value.value)) };
    }

    /// Whether this is a column of a virtual table that an `UPDATE` reads only to hand it back.
    #[inline]
    pub fn is_unchanged(self) -> bool {
        // SAFETY: the context is live.
        unsafe { sqlite!(self.api, vtab_nochange(self.context)) != 0 }
    }

    #[cold]
    pub(super) fn fail(self, function: &str, failure: &Failure) {
        let Self { api, context, .. } = self;
        // SAFETY: the context is live, and SQLite copies the message. Setting the code keeps a message set before it.
        unsafe {
            if matches!(failure, Failure::OutOfMemory) {
                return sqlite!(api, result_error_nomem(context));
            }
            match failure.message(function) {
                Some(message) => sqlite!(api, result_error(context, message.as_ptr().cast(), message.len() as c_int)),
                None => sqlite!(api, result_null(context)),
            }
            sqlite!(api, result_error_code(context, failure.code()));
        }
    }
}
