// Debian compiles its archives for executables, so they reach stdin, stdout and stderr by their distance from the code.
// In a shared library that works only for variables of its own. These point to the same streams as glibc's.

#define OWN_STREAM(name)                    \
  extern struct _IO_FILE _IO_2_1_##name##_; \
  __attribute__((visibility("hidden"))) struct _IO_FILE* name = &_IO_2_1_##name##_;

OWN_STREAM(stdin)
OWN_STREAM(stdout)
OWN_STREAM(stderr)
