//! The callbacks of a scalar function.

use std::ffi::{CString, c_int, c_void};
use std::rc::Rc;

use sqlite_loadable::FunctionFlags;
use sqlite_loadable::ext::{sqlite3_context, sqlite3_value};

use super::load::{Registry, SLOTS, api_in_slot};
use super::{Api, Argument, Datum, Host, Output, c_slice, guarded, quietly};
use crate::sqlite::arguments::{MAX_PARAMS, Signature};
use crate::sqlite::failure::Failure;
use crate::sqlite::site::{Site, Sites};

pub(super) type Callback = unsafe extern "C" fn(*mut sqlite3_context, c_int, *mut *mut sqlite3_value);

/// The body of a scalar function: an `fn` item. Its type alone says what to call, which spares each row a look-up.
pub(in crate::sqlite) trait Body: Fn(&Call) -> Result<(), Failure> + Copy + 'static {}
impl<F: Fn(&Call) -> Result<(), Failure> + Copy + 'static> Body for F {}

/// What a connection holds for a registered function.
pub(in crate::sqlite) struct Function {
    pub signature: Signature,
    pub sites: Rc<Sites>,
}

/// A running call of a scalar function.
pub(in crate::sqlite) struct Call<'a> {
    output: Output<'a>,
    values: &'a [*mut sqlite3_value],
}

impl<'a> Call<'a> {
    #[inline]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn argument(&self, index: usize) -> Argument<'a> {
        // SAFETY: the arguments of a function are protected values, and last until it returns.
        unsafe { Argument::new(self.output.api, self.values[index]) }
    }

    #[inline]
    pub fn arguments(&self) -> impl Iterator<Item = Argument<'a>> {
        (0..self.len()).map(|index| self.argument(index))
    }

    #[inline(always)]
    pub fn answer<'d>(&self, datum: impl Into<Datum<'d>>) {
        self.output.set(datum);
    }

    #[inline]
    pub fn host(&self) -> Host<'a> {
        let Output { api, context, .. } = self.output;
        // SAFETY: the context is live, and its connection is ours until the call returns.
        unsafe { Host::new(api, sqlite!(api, context_db_handle(context))) }
    }

    #[inline]
    pub fn function(&self) -> &'a Function {
        // SAFETY: the user data is the `Function` it was registered with. SQLite replaces no function while a
        // statement is running.
        unsafe { &*sqlite!(self.output.api, user_data(self.output.context)).cast() }
    }

    /// A number that, in practice, is the same on each row for one call in a statement.
    #[inline]
    pub fn site_id(&self) -> usize {
        self.output.context.addr()
    }

    /// The site pinned to an argument, if that has not changed since.
    #[inline]
    pub fn pinned(&self, argument: usize) -> Option<&'a Site> {
        // SAFETY: the context is live, and only `pin` sets its auxiliary data, to a counted reference. SQLite releases
        // that after the call, or when it is replaced, which `pin` never does.
        unsafe { sqlite!(self.output.api, get_auxdata(self.output.context, argument as c_int)).cast::<Site>().as_ref() }
    }

    /// Pins `site` to an argument, unless that has a pin. SQLite may release the new pin even before this returns.
    pub fn pin(&self, argument: usize, site: &Rc<Site>) {
        const RELEASES: [unsafe extern "C" fn(*mut c_void); MAX_PARAMS] =
            [release::<0>, release::<1>, release::<2>, release::<3>, release::<4>];
        if self.pinned(argument).is_some() {
            return;
        }
        let (Output { api, context, .. }, release) = (self.output, RELEASES[argument]);
        site.pinned_to(argument);
        let site = Rc::into_raw(Rc::clone(site)).cast_mut().cast();
        // SAFETY: the context is live, and SQLite passes the reference to `release` exactly once.
        unsafe { sqlite!(api, set_auxdata(context, argument as c_int, site, Some(release))) };
    }
}

unsafe extern "C" fn release<const ARGUMENT: usize>(site: *mut c_void) {
    // SAFETY: this is the reference that `pin` gave away.
    let site = unsafe { Rc::from_raw(site.cast_const().cast::<Site>()) };
    quietly(move || site.released_from(ARGUMENT));
}

/// A callback cannot ask which SQLite called it without calling that SQLite, so there is one for each slot.
unsafe extern "C" fn callback<const SLOT: usize, F: Body>(
    context: *mut sqlite3_context,
    count: c_int,
    values: *mut *mut sqlite3_value,
) {
    // SAFETY: this callback is registered only with the SQLite in its slot.
    unsafe { run::<F>(context, count, values, api_in_slot(SLOT)) }
}

/// # Safety
/// The first three arguments are those of a function call by the SQLite behind `api`.
#[inline(never)]
unsafe extern "C" fn run<F: Body>(
    context: *mut sqlite3_context,
    count: c_int,
    values: *mut *mut sqlite3_value,
    api: Api,
) {
    const { assert!(size_of::<F>() == 0) };
    // SAFETY: the caller's promise. `F` is `Copy` and has no bytes, and one was shown when it was registered.
    let (call, body) = unsafe {
        (Call { output: Output::new(api, context), values: c_slice(values, count) }, std::mem::zeroed::<F>())
    };
    if let Err(failure) = guarded(|| body(&call)) {
        call.output.fail(call.function().signature.name, &failure);
    }
}

unsafe extern "C" fn drop_function(function: *mut c_void) {
    // SAFETY: this is the box that `define` gave away.
    let function = unsafe { Box::from_raw(function.cast::<Function>()) };
    quietly(move || drop(function));
}

impl Registry<'_> {
    /// Adds a function whose result depends on its arguments alone.
    pub fn scalar(&mut self, signature: Signature, body: impl Body) -> Result<(), Failure> {
        self.define(signature, FunctionFlags::DETERMINISTIC, callbacks(body)[self.slot])
    }

    /// Adds a function whose result may differ from one machine to another.
    pub fn volatile_scalar(&mut self, signature: Signature, body: impl Body) -> Result<(), Failure> {
        self.define(signature, FunctionFlags::empty(), callbacks(body)[self.slot])
    }

    /// Each number of arguments is a function of its own, so that SQLite refuses a wrong number when it prepares.
    fn define(&mut self, signature: Signature, flags: FunctionFlags, callback: Callback) -> Result<(), Failure> {
        let Host { api, db, .. } = self.host;
        let name = CString::new(signature.name).map_err(anyhow::Error::from)?;
        let flags = (flags | FunctionFlags::UTF8 | FunctionFlags::INNOCUOUS).bits();
        for count in signature.required as c_int..=signature.params.len() as c_int {
            let function = Box::into_raw(Box::new(Function { signature, sites: Rc::clone(&self.sites) })).cast();
            // SAFETY: the connection is live. SQLite copies the name, and passes the box to `drop_function` exactly
            // once, even if this fails.
            let code = unsafe {
                let (call, drop) = (Some(callback), Some(drop_function as unsafe extern "C" fn(_)));
                sqlite!(api, create_function_v2(db, name.as_ptr(), count, flags, function, call, None, None, drop))
            };
            self.record(code, &name, Some(count))?;
        }
        Ok(())
    }
}

fn callbacks<F: Body>(_: F) -> [Callback; SLOTS] {
    [callback::<0, F>, callback::<1, F>, callback::<2, F>, callback::<3, F>]
}
