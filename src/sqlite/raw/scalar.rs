//! The callbacks of a scalar function.

use std::ffi::{CString, c_int, c_void};
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::rc::Rc;

use sqlite_loadable::FunctionFlags;
use sqlite_loadable::ext::{sqlite3_context, sqlite3_value};

use super::api::{Api, SLOTS, api_in_slot, c_slice, sqlite};
use super::failure::{Failure, guarded, quietly};
use super::host::Host;
use super::registry::{Added, Registry};
use super::values::{Argument, Datum, Output};

/// The most arguments of any function.
pub(in crate::sqlite) const MAX_ARGUMENTS: usize = 5;

type Callback = unsafe extern "C" fn(*mut sqlite3_context, c_int, *mut *mut sqlite3_value);

/// The body of a scalar function: an `fn` item. Its type alone says what to call, which spares each row a look-up.
pub(in crate::sqlite) trait Body<F>: Fn(&Call<F>) -> Result<(), Failure> + Copy + 'static {}
impl<F, B: Fn(&Call<F>) -> Result<(), Failure> + Copy + 'static> Body<F> for B {}

/// What a connection holds for a registered function.
pub(in crate::sqlite) trait Function: Clone + 'static {
    type Pinned: Pinned;

    fn name(&self) -> &'static str;

    fn argument_counts(&self) -> RangeInclusive<usize>;
}

/// What SQLite keeps as the auxiliary data of an argument, for as long as that keeps its value.
pub(in crate::sqlite) trait Pinned: 'static {
    fn pinned_to(&self, argument: usize);

    fn released_from(&self, argument: usize);
}

/// A running call of a scalar function.
pub(in crate::sqlite) struct Call<'a, F> {
    output: Output<'a>,
    values: &'a [*mut sqlite3_value],
    function: PhantomData<&'a F>,
}

impl<'a, F: Function> Call<'a, F> {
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
    pub fn function(&self) -> &'a F {
        // SAFETY: the user data is the `Function` it was registered with. SQLite replaces no function while a
        // statement is running.
        unsafe { &*sqlite!(self.output.api, user_data(self.output.context)).cast() }
    }

    /// A number that, in practice, is the same on each row for one call in a statement.
    #[inline]
    pub fn id(&self) -> usize {
        self.output.context.addr()
    }

    /// What is pinned to an argument, if that has not changed since.
    #[inline]
    pub fn pinned(&self, argument: usize) -> Option<&'a F::Pinned> {
        // SAFETY: the context is live, and only `pin` sets its auxiliary data, to a counted reference. SQLite releases
        // that after the call, or when it is replaced, which `pin` never does.
        unsafe {
            sqlite!(self.output.api, get_auxdata(self.output.context, argument as c_int)).cast::<F::Pinned>().as_ref()
        }
    }

    /// Pins `data` to an argument, unless that has a pin. SQLite may release the new pin even before this returns.
    pub fn pin(&self, argument: usize, data: &Rc<F::Pinned>) {
        let releases: [unsafe extern "C" fn(*mut c_void); MAX_ARGUMENTS] =
            [release::<F, 0>, release::<F, 1>, release::<F, 2>, release::<F, 3>, release::<F, 4>];
        if self.pinned(argument).is_some() {
            return;
        }
        let (Output { api, context, .. }, release) = (self.output, releases[argument]);
        data.pinned_to(argument);
        let data = Rc::into_raw(Rc::clone(data)).cast_mut().cast();
        // SAFETY: the context is live, and SQLite passes the reference to `release` exactly once.
        unsafe { sqlite!(api, set_auxdata(context, argument as c_int, data, Some(release))) };
    }
}

unsafe extern "C" fn release<F: Function, const ARGUMENT: usize>(data: *mut c_void) {
    // SAFETY: this is the reference that `pin` gave away.
    let data = unsafe { Rc::from_raw(data.cast_const().cast::<F::Pinned>()) };
    quietly(move || data.released_from(ARGUMENT));
}

/// A callback cannot ask which SQLite called it without calling that SQLite, so there is one for each slot.
unsafe extern "C" fn callback<const SLOT: usize, F: Function, B: Body<F>>(
    context: *mut sqlite3_context,
    count: c_int,
    values: *mut *mut sqlite3_value,
) {
    // SAFETY: this callback is registered only with the SQLite in its slot.
    unsafe { run::<F, B>(context, count, values, api_in_slot(SLOT)) }
}

/// # Safety
/// The first three arguments are those of a function call by the SQLite behind `api`.
#[inline(never)]
unsafe extern "C" fn run<F: Function, B: Body<F>>(
    context: *mut sqlite3_context,
    count: c_int,
    values: *mut *mut sqlite3_value,
    api: Api,
) {
    const { assert!(size_of::<B>() == 0) };
    // SAFETY: the caller's promise. `B` is `Copy` and has no bytes, and one was shown when it was registered.
    let (call, body) = unsafe {
        (
            Call { output: Output::new(api, context), values: c_slice(values, count), function: PhantomData },
            std::mem::zeroed::<B>(),
        )
    };
    if let Err(failure) = guarded(|| body(&call)) {
        call.output.fail(call.function().name(), &failure);
    }
}

unsafe extern "C" fn drop_function<F>(function: *mut c_void) {
    // SAFETY: this is the box that `define` gave away.
    let function = unsafe { Box::from_raw(function.cast::<F>()) };
    quietly(move || drop(function));
}

impl Registry<'_> {
    /// Adds a scalar function. It is deterministic if a result depends on the arguments alone, in every release.
    ///
    /// Each number of arguments is a function of its own, so that SQLite refuses a wrong number when it prepares.
    pub fn define<F: Function>(
        &mut self,
        function: &F,
        is_deterministic: bool,
        body: impl Body<F>,
    ) -> Result<(), Failure> {
        let (Host { api, db, .. }, callback) = (self.host, callbacks(body)[self.slot]);
        let name = CString::new(function.name()).map_err(anyhow::Error::from)?;
        let purity = if is_deterministic { FunctionFlags::DETERMINISTIC } else { FunctionFlags::empty() };
        let flags = (purity | FunctionFlags::UTF8 | FunctionFlags::INNOCUOUS).bits();
        for count in function.argument_counts().map(|count| count as c_int) {
            let function = Box::into_raw(Box::new(function.clone())).cast();
            // SAFETY: the connection is live. SQLite copies the name, and passes the box to `drop_function` exactly
            // once, even if this fails.
            let code = unsafe {
                let (call, drop) = (Some(callback), Some(drop_function::<F> as unsafe extern "C" fn(_)));
                sqlite!(api, create_function_v2(db, name.as_ptr(), count, flags, function, call, None, None, drop))
            };
            self.record(code, &name, Added::Function(count))?;
        }
        Ok(())
    }
}

fn callbacks<F: Function, B: Body<F>>(_: B) -> [Callback; SLOTS] {
    [callback::<0, F, B>, callback::<1, F, B>, callback::<2, F, B>, callback::<3, F, B>]
}
