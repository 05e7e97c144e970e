/* Stands in for Linux's spidev driver under LD_PRELOAD, so that the real `spidev` module runs on
 * a machine with no SPI bus. scripts/test builds it, and bus.py is its other end.
 *
 * It acts while FAKE_SPI_DIR names a folder, DIR, and reads that variable on each call.
 *
 *   DIR                    is what a listing of /dev shows.
 *   DIR/bufsiz             replaces /sys/module/spidev/parameters/bufsiz; without it, 4096 holds.
 *   DIR/spidevB.C          lets /dev/spidevB.C open. Each transfer is appended to it as
 *                          u64 CLOCK_MONOTONIC ns, u32 Hz, u32 mode, u32 length (little endian),
 *                          then the bytes.
 *   DIR/spidevB.C.denied   makes opening fail with EACCES.
 *   DIR/spidevB.C.fail     makes transfers fail with EIO.
 *   DIR/spidevB.C.hang     blocks transfers for as long as it exists.
 *   DIR/spidevB.C.delay    holds milliseconds that each transfer also takes.
 *
 * As in the kernel, a message longer than bufsiz fails with EMSGSIZE, and a transfer blocks for
 * as long as its bits take on the wire.
 */
#undef _FORTIFY_SOURCE /* its inline open() would collide with ours */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define MAX_FD 4096
#define MAX_PATH 512
#define NS_PER_MS 1000000ull
#define NS_PER_S 1000000000ull
#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static const char BUFSIZ_PATH[] = "/sys/module/spidev/parameters/bufsiz";

struct device {
  bool is_open;
  uint32_t hz, mode;
  char path[MAX_PATH];
};
static struct device devices[MAX_FD];

static struct device *device_of(int fd) {
  return fd >= 0 && fd < MAX_FD && devices[fd].is_open ? &devices[fd] : NULL;
}

static int fail(int code) {
  errno = code;
  return -1;
}

static void sleep_ns(uint64_t ns) {
  struct timespec left = {ns / NS_PER_S, ns % NS_PER_S};
  while (nanosleep(&left, &left) && errno == EINTR) continue;
}

/* Writes DIR/name to `out`. False while there is no DIR. */
static bool in_folder(const char *name, char out[MAX_PATH]) {
  const char *dir = getenv("FAKE_SPI_DIR");
  return dir && snprintf(out, MAX_PATH, "%s/%s", dir, name) < MAX_PATH;
}

static const char *redirect_bufsiz(const char *path, char out[MAX_PATH]) {
  return !strcmp(path, BUFSIZ_PATH) && in_folder("bufsiz", out) ? out : path;
}

static bool has_fault(const char *device_path, const char *fault) {
  char path[MAX_PATH + 16];
  snprintf(path, sizeof path, "%s.%s", device_path, fault);
  return !access(path, F_OK);
}

static unsigned long read_number(const char *path, unsigned long fallback) {
  FILE *file = fopen(path, "re");
  if (!file) return fallback;
  unsigned long number;
  if (fscanf(file, "%lu", &number) != 1) number = fallback;
  fclose(file);
  return number;
}

static size_t bufsiz(void) { return read_number(BUFSIZ_PATH, 4096); }

static uint64_t delay_ns(const char *device_path) {
  char path[MAX_PATH + 16];
  snprintf(path, sizeof path, "%s.delay", device_path);
  return read_number(path, 0) * NS_PER_MS;
}

static int open_any(const char *path, int flags, mode_t mode) {
  char other[MAX_PATH];
  if (strncmp(path, "/dev/spidev", strlen("/dev/spidev")) ||
      !in_folder(path + strlen("/dev/"), other))
    return syscall(SYS_openat, AT_FDCWD, redirect_bufsiz(path, other), flags, mode);
  if (has_fault(other, "denied")) return fail(EACCES);
  int fd = syscall(SYS_openat, AT_FDCWD, other, O_WRONLY | O_APPEND | O_CLOEXEC, 0);
  if (fd < 0) return -1;
  if (fd >= MAX_FD) {
    close(fd);
    return fail(EMFILE);
  }
  /* A Raspberry Pi's default clock, far too fast for any strip. */
  devices[fd] = (struct device){.is_open = true, .hz = 125000000};
  strcpy(devices[fd].path, other);
  return fd;
}

#define DEFINE_OPEN(name)                                              \
  int name(const char *path, int flags, ...) {                         \
    bool creates = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE; \
    va_list args;                                                      \
    va_start(args, flags);                                             \
    mode_t mode = creates ? va_arg(args, int) : 0;                     \
    va_end(args);                                                      \
    return open_any(path, flags, mode);                                \
  }
DEFINE_OPEN(open)
DEFINE_OPEN(open64)

#define DEFINE_FOPEN(name)                                 \
  FILE *name(const char *path, const char *mode) {         \
    char other[MAX_PATH];                                  \
    return REAL(name)(redirect_bufsiz(path, other), mode); \
  }
DEFINE_FOPEN(fopen)
DEFINE_FOPEN(fopen64)

DIR *opendir(const char *path) {
  char other[MAX_PATH];
  bool is_dev = !strcmp(path, "/dev") || !strcmp(path, "/dev/");
  return REAL(opendir)(is_dev && in_folder("", other) ? other : path);
}

int close(int fd) {
  if (device_of(fd)) devices[fd].is_open = false;
  return syscall(SYS_close, fd);
}

/* Takes a copy of the device, which another thread may close while this one hangs. */
static int transfer(struct device device, const void *bytes, uint32_t length, uint32_t hz) {
  while (has_fault(device.path, "hang")) sleep_ns(NS_PER_MS);
  if (has_fault(device.path, "fail")) return fail(EIO);

  int log = syscall(SYS_openat, AT_FDCWD, device.path, O_WRONLY | O_APPEND | O_CLOEXEC, 0);
  if (log < 0) return fail(ESHUTDOWN); /* what the kernel says once a device is gone */
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  struct __attribute__((packed)) {
    uint64_t ns;
    uint32_t hz, mode, length;
  } head = {now.tv_sec * NS_PER_S + now.tv_nsec, hz, device.mode, length};
  struct iovec parts[] = {{&head, sizeof head}, {(void *)bytes, length}};
  ssize_t written = writev(log, parts, 2);
  close(log);
  if (written < 0) return fail(EIO);

  sleep_ns(8 * NS_PER_S * length / hz + delay_ns(device.path));
  return length;
}

ssize_t write(int fd, const void *bytes, size_t length) {
  static __typeof__(&write) real;
  if (!real) real = REAL(write);
  struct device *device = device_of(fd);
  if (!device) return real(fd, bytes, length);
  return length > bufsiz() ? fail(EMSGSIZE) : transfer(*device, bytes, length, device->hz);
}

static int message(struct device device, struct spi_ioc_transfer *parts, size_t count) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++) total += parts[i].len;
  if (total > bufsiz()) return fail(EMSGSIZE);
  for (struct spi_ioc_transfer *part = parts; part < parts + count; part++) {
    uint32_t hz = part->speed_hz ? part->speed_hz : device.hz;
    if (part->tx_buf && transfer(device, (void *)(uintptr_t)part->tx_buf, part->len, hz) < 0)
      return -1;
    if (part->rx_buf) memset((void *)(uintptr_t)part->rx_buf, 0, part->len);
  }
  return total;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list args;
  va_start(args, request);
  void *arg = va_arg(args, void *);
  va_end(args);
  struct device *device = device_of(fd);
  if (!device) return syscall(SYS_ioctl, fd, request, arg);
  switch ((uint32_t)request) {
    case SPI_IOC_RD_MODE: *(uint8_t *)arg = device->mode; return 0;
    case SPI_IOC_WR_MODE: device->mode = *(uint8_t *)arg; return 0;
    case SPI_IOC_RD_MODE32: *(uint32_t *)arg = device->mode; return 0;
    case SPI_IOC_WR_MODE32: device->mode = *(uint32_t *)arg; return 0;
    case SPI_IOC_RD_LSB_FIRST: *(uint8_t *)arg = 0; return 0;
    case SPI_IOC_WR_LSB_FIRST: return *(uint8_t *)arg ? fail(EINVAL) : 0;
    case SPI_IOC_RD_BITS_PER_WORD: *(uint8_t *)arg = 8; return 0;
    case SPI_IOC_WR_BITS_PER_WORD: return *(uint8_t *)arg & ~8 ? fail(EINVAL) : 0;
    case SPI_IOC_RD_MAX_SPEED_HZ: *(uint32_t *)arg = device->hz; return 0;
    case SPI_IOC_WR_MAX_SPEED_HZ:
      if (!*(uint32_t *)arg) return fail(EINVAL);
      device->hz = *(uint32_t *)arg;
      return 0;
  }
  if (_IOC_TYPE(request) != SPI_IOC_MAGIC || _IOC_NR(request)) return fail(ENOTTY);
  return message(*device, arg, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
}
