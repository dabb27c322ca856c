// Stands in for MPI beside an Ipopt that was compiled for the parallel MUMPS, but is linked with the sequential one.
// Told that MPI is both started and finished, Ipopt does neither. The symbols are hidden, so a program that uses MPI
// itself is not affected.

int MPI_Initialized(int* flag) {
  *flag = 1;
  return 0;
}

int MPI_Finalized(int* flag) { return MPI_Initialized(flag); }

// The sequential MUMPS may define these two as well.
__attribute__((weak)) int MPI_Init(void) { return 1; }
__attribute__((weak)) int MPI_Finalize(void) { return 1; }
