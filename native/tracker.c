/*
 * Counts the heap blocks that FFmpeg's libraries hold, and can make one of their allocations fail.
 * The leak tests compile it and load it with LD_PRELOAD. Linux and glibc only.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <link.h>
#include <pthread.h>
#include <stdint.h>
#include <string.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

enum { BUCKETS = 1 << 16, MOST_RANGES = 64 };

struct entry {
  void *block;
  size_t size;
  struct entry *next;
};

static struct { uintptr_t start, end; } ranges[MOST_RANGES];
static _Atomic int range_count;
static struct entry *table[BUCKETS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Atomic int64_t live_bytes, until_failure;

/* The JVM allocates all the time, so only calls from inside FFmpeg's code count. */
static int is_tracked(void *caller) {
  for (int i = 0; i < range_count; i++) {
    if ((uintptr_t)caller >= ranges[i].start && (uintptr_t)caller < ranges[i].end) return 1;
  }
  return 0;
}

static int must_fail(void *caller) {
  return until_failure > 0 && is_tracked(caller) && --until_failure == 0;
}

static struct entry **bucket(void *block) { return &table[((uintptr_t)block >> 4) % BUCKETS]; }

static void *remember(void *block, size_t size, void *caller) {
  struct entry *added = block && is_tracked(caller) ? __libc_malloc(sizeof *added) : NULL;
  if (added) {
    pthread_mutex_lock(&lock);
    *added = (struct entry){block, size, *bucket(block)};
    *bucket(block) = added;
    live_bytes += size;
    pthread_mutex_unlock(&lock);
  }
  return block;
}

static void forget(void *block) {
  if (!block || !range_count) return;
  pthread_mutex_lock(&lock);
  struct entry **link = bucket(block);
  while (*link && (*link)->block != block) link = &(*link)->next;
  struct entry *found = *link;
  if (found) {
    *link = found->next;
    live_bytes -= found->size;
  }
  pthread_mutex_unlock(&lock);
  __libc_free(found);
}

#define CALLER __builtin_return_address(0)

void *malloc(size_t size) {
  return must_fail(CALLER) ? NULL : remember(__libc_malloc(size), size, CALLER);
}

void *calloc(size_t count, size_t size) {
  return must_fail(CALLER) ? NULL : remember(__libc_calloc(count, size), count * size, CALLER);
}

void *realloc(void *block, size_t size) {
  if (must_fail(CALLER)) return NULL;
  forget(block);
  return remember(__libc_realloc(block, size), size, CALLER);
}

int posix_memalign(void **result, size_t alignment, size_t size) {
  void *block = must_fail(CALLER) ? NULL : remember(__libc_memalign(alignment, size), size, CALLER);
  if (!block) return ENOMEM;
  *result = block;
  return 0;
}

void free(void *block) {
  forget(block);
  __libc_free(block);
}

static int add_ranges(struct dl_phdr_info *library, size_t size, void *unused) {
  const char *slash = strrchr(library->dlpi_name, '/');
  if (!slash || (strncmp(slash, "/libav", 6) && strncmp(slash, "/libsw", 6))) return 0;
  for (int i = 0; i < library->dlpi_phnum && range_count < MOST_RANGES; i++) {
    const ElfW(Phdr) *segment = &library->dlpi_phdr[i];
    if (segment->p_type == PT_LOAD && (segment->p_flags & PF_X)) {
      ranges[range_count].start = library->dlpi_addr + segment->p_vaddr;
      ranges[range_count].end = ranges[range_count].start + segment->p_memsz;
      range_count++;
    }
  }
  return 0;
}

/* The native methods of io.kinema.safety.Tracker. None uses its JNI arguments, so jni.h is not needed. */

void Java_io_kinema_safety_Tracker_start(void *env, void *type) { dl_iterate_phdr(add_ranges, NULL); }

int64_t Java_io_kinema_safety_Tracker_liveBytes(void *env, void *type) { return live_bytes; }

/* Makes the n-th allocation from now fail; 0 makes none fail. Returns how many were still to go. */
int64_t Java_io_kinema_safety_Tracker_failAfter(void *env, void *type, int64_t n) {
  int64_t left = until_failure;
  until_failure = n;
  return left;
}
