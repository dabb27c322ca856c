// Ipopt's one thread-local variable, TaggedObject::unique_tag_, in a shared library of its own. Ipopt's archive reaches
// it as an executable would, so glibc must fit all thread-local data of the library that holds it into a small reserve.
// Those of the extension module would not fit.

_Thread_local unsigned counter __asm__("_ZN5Ipopt12TaggedObject11unique_tag_E") = 1;
