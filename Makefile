CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

LIBRARY := libsegsub.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
BUILD_STATIC = $(CARGO) rustc --release --lib --crate-type staticlib --features static --target-dir "$(CARGO_TARGET_DIR)"

.PHONY: library static wasm demo test bench cliffs install uninstall clean

# Cargo knows what is out of date, so it is always asked. The copy is renamed into place, because writing over a
# library crashes the processes that have it loaded.
library:
	$(CARGO) build --release --lib --target-dir "$(CARGO_TARGET_DIR)"
	cp "$(CARGO_TARGET_DIR)/release/$(LIBRARY)" $(LIBRARY).new
	mv -f $(LIBRARY).new $(LIBRARY)

$(LIBRARY):
	$(MAKE) library

static:
	$(BUILD_STATIC)
	cp "$(CARGO_TARGET_DIR)/release/libsegsub.a" libsegsub.a

wasm:
	$(BUILD_STATIC) --target wasm32-unknown-emscripten
	cp "$(CARGO_TARGET_DIR)/wasm32-unknown-emscripten/release/libsegsub.a" libsegsub.wasm.a

demo: library
	sqlite3 -bail < sql/demo.sql

test:
	$(CARGO) test

bench: library
	$(CARGO) bench --bench workloads -- $(ARGS)

cliffs:
	$(CARGO) bench --bench cliffs -- $(ARGS)

# Installs the header, and whichever of the shared and the static library have been built. It builds the shared one only
# if there is neither, so that `make && sudo make install` does not run Cargo as root.
install: $(if $(filter static,$(MAKECMDGOALS)),static,$(if $(wildcard libsegsub.a),,$(LIBRARY)))
	install -d "$(DESTDIR)$(LIBDIR)" "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 bindings/c/segsub.h "$(DESTDIR)$(INCLUDEDIR)/segsub.h"
	[ ! -f $(LIBRARY) ] || install -m 755 $(LIBRARY) "$(DESTDIR)$(LIBDIR)/$(LIBRARY)"
	[ ! -f libsegsub.a ] || install -m 644 libsegsub.a "$(DESTDIR)$(LIBDIR)/libsegsub.a"

uninstall:
	rm -f "$(DESTDIR)$(LIBDIR)/$(LIBRARY)" "$(DESTDIR)$(LIBDIR)/libsegsub.a" "$(DESTDIR)$(INCLUDEDIR)/segsub.h"

clean:
	$(CARGO) clean
	rm -f $(LIBRARY) libsegsub.a libsegsub.wasm.a
