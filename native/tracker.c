/*
 * Counts the heap blocks that FFmpeg's libraries hold, can make one of their allocations fail, and can
 * put each block between guard pages. The tests compile it and load it with LD_PRELOAD. Linux and glibc only.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <link.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

enum { BUCKETS = 1 << 16, MOST_RANGES = 64, MALLOC_ALIGNMENT = 16, CANARY = 0xa5, LEADING_CANARIES = 256, MOST_REUSED_PAGES = 64 };

/* Each takes two of the 65,530 mappings that Linux allows. Only libaom's hash tables go past this. */
enum { MOST_GUARDED = 20000 };

struct entry {
  void *block;
  size_t size;
  int guarded;
  struct entry *next;
};

static struct { uintptr_t start, end; } ranges[MOST_RANGES];
static _Atomic int range_count;
static struct entry *table[BUCKETS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Atomic int64_t live_bytes, until_failure, guarded_blocks, guarded_now;
static _Atomic size_t page; /* 0 until blocks are to be guarded. */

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

/* The factor is a prime, which spreads blocks that lie at the same place in their pages. */
static struct entry **bucket(void *block) { return &table[((uintptr_t)block * 2654435761u >> 20) % BUCKETS]; }

/*
 * A guarded block has a mapping of its own, and ends as near to a page that cannot be touched as its
 * alignment allows. A write to the canaries on either side shows when it is freed.
 *
 *   | no access | ... canaries | block | canaries | no access |
 */
static uintptr_t round_up(uintptr_t value, size_t unit) { return (value + unit - 1) / unit * unit; }

static size_t usable_pages(size_t size) { return round_up(size + LEADING_CANARIES, page) / page + 1; }

/* Small mappings are kept in a list for each size, since new ones are ten times as slow. */
static void *spare[MOST_REUSED_PAGES];

static char *take_pages(size_t pages) {
  pthread_mutex_lock(&lock);
  char *start = pages < MOST_REUSED_PAGES ? spare[pages] : NULL;
  if (start) spare[pages] = *(void **)start;
  pthread_mutex_unlock(&lock);
  if (start) return start;
  start = mmap(NULL, (pages + 2) * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return start == MAP_FAILED || mprotect(start + page, pages * page, PROT_READ | PROT_WRITE) ? NULL : start + page;
}

static void give_pages(void *start, size_t pages) {
  if (pages >= MOST_REUSED_PAGES) {
    munmap((char *)start - page, (pages + 2) * page);
    return;
  }
  pthread_mutex_lock(&lock);
  *(void **)start = spare[pages];
  spare[pages] = start;
  pthread_mutex_unlock(&lock);
}

/* The block is filled with canaries too, so that pixels which nothing wrote have a wrong colour. */
static void *map_guarded(size_t alignment, size_t size) {
  char *start = size > PTRDIFF_MAX / 2 ? NULL : take_pages(usable_pages(size));
  if (!start) return NULL;
  char *end = start + usable_pages(size) * page;
  char *block = end - round_up(size, alignment);
  memset(block - LEADING_CANARIES, CANARY, end - block + LEADING_CANARIES);
  guarded_blocks++;
  guarded_now++;
  return block;
}

static void check_canaries(const unsigned char *from, const unsigned char *to, size_t size) {
  for (; from < to; from++) {
    if (*from != CANARY) {
      fprintf(stderr, "tracker: write outside a block of %zu bytes\n", size);
      abort();
    }
  }
}

static void unmap_guarded(unsigned char *block, size_t size) {
  unsigned char *end = (unsigned char *)round_up((uintptr_t)block + size, page);
  check_canaries(block - LEADING_CANARIES, block, size);
  check_canaries(block + size, end, size);
  guarded_now--;
  give_pages(end - usable_pages(size) * page, usable_pages(size));
}

static void *remember(void *block, size_t size, int guarded) {
  struct entry *added = block ? __libc_malloc(sizeof *added) : NULL;
  if (added) {
    pthread_mutex_lock(&lock);
    *added = (struct entry){block, size, guarded, *bucket(block)};
    *bucket(block) = added;
    live_bytes += size;
    pthread_mutex_unlock(&lock);
  }
  return block;
}

/* Returns what was known of a block: all zeros for one that is not FFmpeg's. */
static struct entry look_up(void *block, int forget) {
  struct entry known = {0};
  if (!block || !range_count) return known;
  pthread_mutex_lock(&lock);
  struct entry **link = bucket(block);
  while (*link && (*link)->block != block) link = &(*link)->next;
  struct entry *found = *link;
  if (found) known = *found;
  if (found && forget) {
    *link = found->next;
    live_bytes -= found->size;
    __libc_free(found);
  }
  pthread_mutex_unlock(&lock);
  return known;
}

static void *allocate(size_t alignment, size_t size, void *caller) {
  if (!is_tracked(caller)) return __libc_memalign(alignment, size);
  if (must_fail(caller)) return NULL;
  int guarded = page && alignment <= page && guarded_now < MOST_GUARDED;
  return remember(guarded ? map_guarded(alignment, size) : __libc_memalign(alignment, size), size, guarded);
}

#define CALLER __builtin_return_address(0)

void free(void *block) {
  struct entry known = look_up(block, 1);
  if (known.guarded) unmap_guarded(block, known.size);
  else __libc_free(block);
}

void *malloc(size_t size) { return allocate(MALLOC_ALIGNMENT, size, CALLER); }

void *calloc(size_t count, size_t size) {
  size_t total;
  if (!is_tracked(CALLER) || __builtin_mul_overflow(count, size, &total)) return __libc_calloc(count, size);
  void *block = allocate(MALLOC_ALIGNMENT, total, CALLER);
  return block ? memset(block, 0, total) : NULL;
}

void *realloc(void *block, size_t size) {
  struct entry known = look_up(block, 0);
  if (block && !known.block) return __libc_realloc(block, size);
  void *moved = allocate(MALLOC_ALIGNMENT, size, CALLER);
  if (moved && block) {
    memcpy(moved, block, size < known.size ? size : known.size);
    free(block);
  }
  return moved;
}

int posix_memalign(void **result, size_t alignment, size_t size) {
  void *block = allocate(alignment, size, CALLER);
  if (!block) return ENOMEM;
  *result = block;
  return 0;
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

/* Guards every block that is allocated from now on. */
void Java_io_kinema_safety_Tracker_guard(void *env, void *type) { page = sysconf(_SC_PAGESIZE); }

int64_t Java_io_kinema_safety_Tracker_guardedBlocks(void *env, void *type) { return guarded_blocks; }

int64_t Java_io_kinema_safety_Tracker_liveBytes(void *env, void *type) { return live_bytes; }

/* Makes the n-th allocation from now fail; 0 makes none fail. Returns how many were still to go. */
int64_t Java_io_kinema_safety_Tracker_failAfter(void *env, void *type, int64_t n) {
  int64_t left = until_failure;
  until_failure = n;
  return left;
}
