/*
 * A stand-in for NVIDIA's libcuda.so.1, with the calls that ILGPU makes. Every call is carried out at once. It is
 * strict about contexts and bounds, and a card that has failed answers every later call with the same error.
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ptx.h"

enum {
  SUCCESS = 0, INVALID_VALUE = 1, OUT_OF_MEMORY = 2, NO_DEVICE = 100, INVALID_CONTEXT = 201, INVALID_PTX = 218,
  INVALID_HANDLE = 400, ILLEGAL_ADDRESS = 700, LAUNCH_TIMEOUT = 702, NOT_SUPPORTED = 801
};

/* The tests set these. */
int card_count;          /* With none, the driver starts as it does on a machine without a card. */
int start_error;         /* What cuInit gives. */
int driver_version;      /* 12080 is CUDA 12.8. */
int context_error;       /* What opening a card gives. */
int rejects_kernels;     /* Whether card 0 refuses to load any. */
int refuses_page_locks;
int largest_buffer;      /* In bytes; 0 for no limit. */
int failing_launch;      /* Which of card 0's launches times out, from 1; 0 for none. */

/* The tests read these. */
int contexts_made, contexts_open, launches_on_second_card, groups_in_last_launch;

typedef struct {
  int card, launches, error;
} Context;

typedef struct Buffer {
  char *start;
  size_t bytes;
  Context *context;
  struct Buffer *next;
} Buffer;

/* A stream or a module, which only its own context may use. */
typedef struct {
  Context *context;
  Kernel *kernel;
} Handle;

static __thread Context *current;
static Buffer *buffers;
static pthread_mutex_t buffers_and_kernels = PTHREAD_MUTEX_INITIALIZER;

static int status(void) { return current ? current->error : INVALID_CONTEXT; }

/* A null stream is the context's default one. */
static int status_with(const Handle *handle) { return handle && handle->context != current ? INVALID_HANDLE : status(); }

static int answer(int *place, int value) {
  *place = value;
  return SUCCESS;
}

/* The driver and its cards */

int cuInit(unsigned flags) {
  if (start_error) return start_error;
  return card_count ? SUCCESS : NO_DEVICE;
}

int cuDriverGetVersion(int *version) { return answer(version, driver_version); }
int cuDeviceGetCount(int *count) { return answer(count, card_count); }
int cuDeviceGet(int *card, int index) { return answer(card, index); }

int cuDeviceGetName(char *name, int length, int card) {
  snprintf(name, length, "Test card %d", card);
  return SUCCESS;
}

int cuDeviceTotalMem_v2(size_t *bytes, int card) {
  *bytes = 256 << 20;
  return SUCCESS;
}

int cuDeviceGetAttribute(int *value, int attribute, int card) {
  static const int attributes[128] = {
    [1 ... 4] = 1024,  /* threads in a group, in all and along each axis */
    [5 ... 7] = 65535, /* groups along each axis */
    [8] = 48 << 10,    /* bytes of shared memory */
    [10] = 32,         /* threads in a warp */
    [16] = 1,          /* multiprocessors */
    [19] = 1,          /* can map host memory */
    [39] = 1536,       /* threads on a multiprocessor */
    [75] = 8,          /* compute capability, major */
    [76] = 6,          /* and minor */
    [87] = 64,         /* speed in single precision over that in double */
    [91] = 1,          /* can use host pointers to locked memory */
  };
  const int pci_bus = 33; /* ILGPU tells cards apart by it. */
  if (attribute == pci_bus) return answer(value, card);
  return answer(value, attribute < 128 ? attributes[attribute] : 0);
}

int cuGetErrorString(int error, const char **text) {
  static const char *const texts[1000] = {
    [OUT_OF_MEMORY] = "out of memory",
    [INVALID_CONTEXT] = "invalid context",
    [INVALID_HANDLE] = "invalid handle",
    [ILLEGAL_ADDRESS] = "illegal address",
    [LAUNCH_TIMEOUT] = "the launch timed out",
  };
  *text = error < 1000 && texts[error] ? texts[error] : "unknown error";
  return SUCCESS;
}

/* Contexts and streams */

int cuCtxCreate_v2(Context **context, unsigned flags, int card) {
  if (context_error) return context_error;
  current = *context = calloc(1, sizeof(Context));
  current->card = card;
  contexts_made++;
  contexts_open++;
  return SUCCESS;
}

/* The context is kept, so that any later use of it is caught. */
int cuCtxDestroy_v2(Context *context) {
  context->error = INVALID_CONTEXT;
  contexts_open--;
  return SUCCESS;
}

int cuCtxSetCurrent(Context *context) {
  current = context;
  return SUCCESS;
}

int cuCtxSynchronize(void) { return status(); }
int cuCtxGetCacheConfig(int *configuration) { return answer(configuration, 0); }
int cuCtxGetSharedMemConfig(int *configuration) { return answer(configuration, 0); }

static int new_handle(Handle **handle, Kernel *kernel) {
  *handle = malloc(sizeof(Handle));
  **handle = (Handle){current, kernel};
  return SUCCESS;
}

static int free_handle(Handle *handle) {
  int error = handle ? status_with(handle) : INVALID_HANDLE;
  if (error) return error;
  free(handle->kernel);
  free(handle);
  return SUCCESS;
}

int cuStreamCreate(Handle **stream, unsigned flags) { return status() ? status() : new_handle(stream, NULL); }
int cuStreamDestroy_v2(Handle *stream) { return free_handle(stream); }
int cuStreamSynchronize(Handle *stream) { return status_with(stream); }

/* Memory */

/* The caller holds the lock. */
static bool is_in_buffer(uint64_t address, size_t bytes) {
  for (Buffer *buffer = buffers; buffer; buffer = buffer->next)
    if (address >= (uint64_t)buffer->start && address + bytes <= (uint64_t)buffer->start + buffer->bytes)
      return buffer->context == current;
  return false;
}

static bool is_on_card(const void *start, size_t bytes) {
  pthread_mutex_lock(&buffers_and_kernels);
  bool found = is_in_buffer((uint64_t)start, bytes);
  pthread_mutex_unlock(&buffers_and_kernels);
  return found;
}

int cuMemAlloc_v2(char **start, size_t bytes) {
  if (status()) return status();
  if (largest_buffer && bytes > (size_t)largest_buffer) return OUT_OF_MEMORY;

  /* Whatever is read before it is written is NaN. */
  *start = memset(malloc(bytes), 0xff, bytes);
  Buffer *buffer = malloc(sizeof *buffer);
  pthread_mutex_lock(&buffers_and_kernels);
  *buffer = (Buffer){*start, bytes, current, buffers};
  buffers = buffer;
  pthread_mutex_unlock(&buffers_and_kernels);
  return SUCCESS;
}

int cuMemFree_v2(char *start) {
  if (status() || !start) return status();
  pthread_mutex_lock(&buffers_and_kernels);
  Buffer **link = &buffers;
  while (*link && (*link)->start != start) link = &(*link)->next;
  Buffer *buffer = *link;
  if (buffer) *link = buffer->next;
  pthread_mutex_unlock(&buffers_and_kernels);
  if (!buffer) return INVALID_VALUE;
  free(start);
  free(buffer);
  return SUCCESS;
}

int cuMemHostRegister_v2(void *start, size_t bytes, unsigned flags) {
  return refuses_page_locks ? NOT_SUPPORTED : status();
}

int cuMemHostUnregister(void *start) { return status(); }

int cuMemsetD8Async(void *start, unsigned char value, size_t bytes, Handle *stream) {
  if (status_with(stream)) return status_with(stream);
  if (!is_on_card(start, bytes)) return INVALID_VALUE;
  memset(start, value, bytes);
  return SUCCESS;
}

int cuMemcpyAsync(void *target, const void *source, size_t bytes, Handle *stream) {
  if (status_with(stream)) return status_with(stream);
  if (!is_on_card(target, bytes) && !is_on_card(source, bytes)) return INVALID_VALUE;
  memcpy(target, source, bytes);
  return SUCCESS;
}

/* Kernels */

/* ILGPU gives two options: a buffer for the log, and its size. */
int cuModuleLoadDataEx(Handle **module, const char *ptx, unsigned option_count, int *options, void **values) {
  if (status()) return status();
  char *log = values[0];
  size_t log_bytes = (size_t)values[1];
  if (rejects_kernels && current->card == 0) {
    snprintf(log, log_bytes, "ptxas fatal: rejected for the test");
    return INVALID_PTX;
  }
  Kernel *kernel = ptx_parse(ptx, log, log_bytes);
  return kernel ? new_handle(module, kernel) : INVALID_PTX;
}

int cuModuleUnload(Handle *module) { return free_handle(module); }

int cuModuleGetFunction(Handle **function, Handle *module, const char *name) {
  *function = module;
  return status_with(module);
}

/* As on a card, a launch that goes wrong is reported by the calls after it. */
int cuLaunchKernel(Handle *function, unsigned groups, unsigned groups_y, unsigned groups_z, unsigned group_size,
                   unsigned size_y, unsigned size_z, unsigned shared_bytes, Handle *stream, void **unused,
                   void **extra) {
  if (status_with(function)) return status_with(function);
  if (status_with(stream)) return status_with(stream);
  const char *arguments = extra[1];
  size_t argument_bytes = *(size_t *)extra[3];
  if (groups == 0 || argument_bytes != ptx_argument_bytes(function->kernel)) return INVALID_VALUE;

  pthread_mutex_lock(&buffers_and_kernels);
  groups_in_last_launch = groups;
  launches_on_second_card += current->card == 1;
  if (++current->launches == failing_launch && current->card == 0)
    current->error = LAUNCH_TIMEOUT;
  else if (!ptx_run(function->kernel, arguments, groups, group_size, is_in_buffer))
    current->error = ILLEGAL_ADDRESS;
  pthread_mutex_unlock(&buffers_and_kernels);
  return SUCCESS;
}
