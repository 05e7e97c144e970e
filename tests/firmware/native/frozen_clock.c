/* Under LD_PRELOAD, every clock reads the milliseconds in the file that FROZEN_CLOCK names. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int clock_gettime(clockid_t clock, struct timespec *now) {
  (void) clock;
  long long ms;
  FILE *file = fopen(getenv("FROZEN_CLOCK"), "r");
  if (file == NULL || fscanf(file, "%lld", &ms) != 1)
    abort();
  fclose(file);
  *now = (struct timespec){ms / 1000, ms % 1000 * 1000000};
  return 0;
}
