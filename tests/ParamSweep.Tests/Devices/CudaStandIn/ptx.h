/* An interpreter for the part of NVIDIA's assembly language, PTX, that our kernels use. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Kernel Kernel;

/* Says whether a kernel may touch so many bytes at an address. */
typedef bool (*AccessCheck)(uint64_t address, size_t bytes);

/* Gives NULL, and a reason in the log, for text that it does not understand. The result is freed with free(). */
Kernel *ptx_parse(const char *text, char *log, size_t log_bytes);

size_t ptx_argument_bytes(const Kernel *kernel);

/* Runs the threads one after another. False if one touched memory that it may not. */
bool ptx_run(Kernel *kernel, const char *arguments, unsigned groups, unsigned group_size, AccessCheck may_access);
