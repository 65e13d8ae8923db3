CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

LIBRARY := libsegsub.$(if $(filter Darwin,$(shell uname -s)),dylib,so)

.PHONY: library demo test bench cliffs install uninstall clean

# Cargo knows what is out of date, so it is always asked. The copy is renamed into place, because writing over a
# library crashes the processes that have it loaded.
library:
	$(CARGO) build --release --lib --target-dir "$(CARGO_TARGET_DIR)"
	cp "$(CARGO_TARGET_DIR)/release/$(LIBRARY)" $(LIBRARY).new
	mv -f $(LIBRARY).new $(LIBRARY)

$(LIBRARY):
	$(MAKE) library

demo: library
	sqlite3 -bail < sql/demo.sql

test:
	$(CARGO) test

bench: library
	$(CARGO) bench --bench workloads -- $(ARGS)

cliffs:
	$(CARGO) bench --bench cliffs -- $(ARGS)

# Builds only when there is no library yet, so that `make && sudo make install` does not run Cargo as root.
install: $(LIBRARY)
	install -d "$(DESTDIR)$(LIBDIR)"
	install -m 755 $(LIBRARY) "$(DESTDIR)$(LIBDIR)/$(LIBRARY)"

uninstall:
	rm -f "$(DESTDIR)$(LIBDIR)/$(LIBRARY)"

clean:
	$(CARGO) clean
	rm -f $(LIBRARY)
