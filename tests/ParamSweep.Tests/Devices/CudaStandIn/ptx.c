#define _GNU_SOURCE
#include "ptx.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

typedef enum {
  MOV, CVTA, CVT, LD, ST, BRA, RET, SETP, SELP, ADD, SUB, MUL, MAD, FMA, DIV, REM, RCP, SQRT, NEG, ABS, MIN, MAX,
  AND, OR, XOR, NOT, SHL, SHR
} Operation;
static const char *const operations[] = {
  "mov", "cvta", "cvt", "ld", "st", "bra", "ret", "setp", "selp", "add", "sub", "mul", "mad", "fma", "div", "rem",
  "rcp", "sqrt", "neg", "abs", "min", "max", "and", "or", "xor", "not", "shl", "shr"};

typedef enum { F32, F64, S32, S64, U32, U64, B32, B64, PRED } Type;
static const char *const types[] = {"f32", "f64", "s32", "s64", "u32", "u64", "b32", "b64", "pred"};

/* The second six are also true if either operand is NaN. */
typedef enum { EQ, NE, LT, LE, GT, GE, EQU, NEU, LTU, LEU, GTU, GEU } Comparison;
static const char *const comparisons[] = {"eq", "ne", "lt", "le", "gt", "ge", "equ", "neu", "ltu", "leu", "gtu", "geu"};

/* Suffixes that ask for what the interpreter does anyway. It refuses `uni`, a promise that it cannot check. */
static const char *const defaults[] = {"rn", "lo", "global", "to"};

/* Every operand is a cell: one of these three, a register, or a constant. */
enum { THREAD_INDEX, GROUP_SIZE, GROUP_INDEX, FIRST_FREE_CELL };
static const char *const special_registers[] = {"%tid.x", "%ntid.x", "%ctaid.x"};

enum { MOST_INSTRUCTIONS = 1 << 16, MOST_CELLS = 1 << 17, MOST_NAMES = 1 << 12, LONGEST_NAME = 40 };

typedef struct {
  Operation operation;
  Type type, result_type;
  Comparison comparison;
  bool is_wide, is_floor, is_parameter;
  int guard; /* The instruction is skipped if this cell is not 0 and its value is skip_value. */
  uint64_t skip_value;
  int operands[4];
  int64_t offset; /* Added to an address, or for a branch the place of its label. */
} Instruction;

/* A label, a parameter or a family of registers, and the instruction, byte or cell at which it starts. */
typedef struct {
  char text[LONGEST_NAME];
  int place;
} Name;

struct Kernel {
  int instruction_count, cell_count, name_count, argument_bytes;
  Name names[MOST_NAMES];
  uint64_t cells[MOST_CELLS];
  Instruction instructions[MOST_INSTRUCTIONS];
};

static bool is_real(Type type) { return type == F32 || type == F64; }
static bool is_signed(Type type) { return type == S32 || type == S64; }
static int bytes_of(Type type) { return type == F64 || type == S64 || type == U64 || type == B64 ? 8 : 4; }

/* Parsing */

static int index_of(const char *word, const char *const *words, int count) {
  for (int i = 0; i < count; i++)
    if (!strcmp(word, words[i])) return i;
  return -1;
}

/* Finds a name, or adds it with no place yet. */
static Name *name_of(Kernel *kernel, const char *text) {
  for (int i = 0; i < kernel->name_count; i++)
    if (!strcmp(kernel->names[i].text, text)) return &kernel->names[i];
  Name *name = &kernel->names[kernel->name_count++];
  snprintf(name->text, LONGEST_NAME, "%s", text);
  name->place = -1;
  return name;
}

/* Negative for a register that was not declared. */
static int cell_of(Kernel *kernel, const char *operand) {
  char family[LONGEST_NAME];
  int number;
  if (sscanf(operand, "%%%30[a-z]%d", family, &number) == 2) {
    int first = name_of(kernel, family)->place;
    return first < 0 ? -1 : first + number;
  }
  if (operand[0] == '%') return index_of(operand, special_registers, COUNT(special_registers));

  bool is_real_constant = operand[0] == '0' && operand[1] && strchr("dDfF", operand[1]);
  kernel->cells[kernel->cell_count] = is_real_constant ? strtoull(operand + 2, NULL, 16) : strtoull(operand, NULL, 0);
  return kernel->cell_count++;
}

static bool parse_opcode(char *opcode, Instruction *instruction) {
  char *rest;
  int found = index_of(strtok_r(opcode, ".", &rest), operations, COUNT(operations));
  if (found < 0) return false;
  instruction->operation = found;
  int type_count = 0;
  for (char *suffix; (suffix = strtok_r(NULL, ".", &rest));) {
    if ((found = index_of(suffix, types, COUNT(types))) >= 0) {
      if (type_count++ == 0) instruction->result_type = found;
      instruction->type = found;
    } else if ((found = index_of(suffix, comparisons, COUNT(comparisons))) >= 0) {
      instruction->comparison = found;
    } else if (!strcmp(suffix, "wide")) {
      instruction->is_wide = true;
    } else if (!strcmp(suffix, "rmi")) {
      instruction->is_floor = true;
    } else if (!strcmp(suffix, "param")) {
      instruction->is_parameter = true;
    } else if (index_of(suffix, defaults, COUNT(defaults)) < 0) {
      return false;
    }
  }
  return true;
}

static bool parse_instruction(Kernel *kernel, char *line) {
  const char *separators = " \t\r,;[]";
  Instruction *instruction = &kernel->instructions[kernel->instruction_count++];
  char *rest, *word = strtok_r(line, separators, &rest);
  if (word[0] == '@') {
    instruction->skip_value = word[1] == '!';
    instruction->guard = cell_of(kernel, strchr(word, '%'));
    word = strtok_r(NULL, separators, &rest);
  }
  if (!parse_opcode(word, instruction)) return false;

  for (int i = 0; i < COUNT(instruction->operands) && (word = strtok_r(NULL, separators, &rest)); i++) {
    char *plus = strchr(word, '+');
    if (plus) {
      instruction->offset = atoll(plus + 1);
      *plus = 0;
    }
    if (instruction->operation == BRA)
      instruction->offset = name_of(kernel, word) - kernel->names;
    else if (instruction->is_parameter && i == 1)
      instruction->offset += name_of(kernel, word)->place;
    else if ((instruction->operands[i] = cell_of(kernel, word)) < 0)
      return false;
  }
  return true;
}

static void declare_parameter(Kernel *kernel, const char *name, int alignment, int bytes) {
  int place = (kernel->argument_bytes + alignment - 1) / alignment * alignment;
  name_of(kernel, name)->place = place;
  kernel->argument_bytes = place + bytes;
}

static bool parse_line(Kernel *kernel, char *line) {
  char name[LONGEST_NAME];
  int alignment, size;
  line += strspn(line, " \t");
  if (sscanf(line, ".param .align %d .b8 %30[^[][%d]", &alignment, name, &size) == 3) {
    declare_parameter(kernel, name, alignment, size);
  } else if (sscanf(line, ".param .%*c%d %30[^,\r]", &size, name) == 2) {
    declare_parameter(kernel, name, size / 8, size / 8);
  } else if (sscanf(line, ".reg .%*s %%%30[a-z]<%d>", name, &size) == 2) {
    name_of(kernel, name)->place = kernel->cell_count;
    kernel->cell_count += size;
  } else if (strchr(line, ':') && sscanf(line, "%30[^:]", name) == 1) {
    name_of(kernel, name)->place = kernel->instruction_count;
  } else if (line[0] && !strchr("./){}\r", line[0])) {
    return parse_instruction(kernel, line);
  }
  return true;
}

static bool has_room(const Kernel *kernel) {
  const int most_for_one_line = 5;
  return kernel->instruction_count < MOST_INSTRUCTIONS && kernel->cell_count + most_for_one_line < MOST_CELLS &&
         kernel->name_count + most_for_one_line < MOST_NAMES;
}

Kernel *ptx_parse(const char *text, char *log, size_t log_bytes) {
  Kernel *kernel = calloc(1, sizeof *kernel);
  kernel->cell_count = FIRST_FREE_CELL;
  char *copy = strdup(text), *rest;
  for (char *line = strtok_r(copy, "\n", &rest); line && kernel; line = strtok_r(NULL, "\n", &rest)) {
    if (!has_room(kernel) || !parse_line(kernel, line)) {
      const char *original = text + (line - copy);
      snprintf(log, log_bytes, "the stand-in cannot take: %.*s", (int)strcspn(original, "\n"), original);
      free(kernel);
      kernel = NULL;
    }
  }
  free(copy);
  return kernel;
}

size_t ptx_argument_bytes(const Kernel *kernel) { return kernel->argument_bytes; }

/* Running */

typedef union {
  uint64_t bits;
  double f64;
  float f32;
} Cell;

static double real_of(uint64_t bits, Type type) { return type == F32 ? (Cell){bits}.f32 : (Cell){bits}.f64; }

static uint64_t bits_of(double real, Type type) {
  return type == F32 ? (uint32_t)(Cell){.f32 = real}.bits : (Cell){.f64 = real}.bits;
}

static int64_t integer_of(uint64_t bits, Type type) {
  if (type == PRED) return bits & 1;
  if (type == S32) return (int32_t)bits;
  return bytes_of(type) == 4 ? (uint32_t)bits : bits;
}

static bool compare(const Instruction *instruction, uint64_t a, uint64_t b) {
  Type type = instruction->type;
  bool is_less, is_equal;
  if (is_real(type)) {
    double x = real_of(a, type), y = real_of(b, type);
    if (isunordered(x, y)) return instruction->comparison >= EQU;
    is_less = x < y;
    is_equal = x == y;
  } else {
    int64_t x = integer_of(a, type), y = integer_of(b, type);
    is_less = is_signed(type) ? x < y : (uint64_t)x < (uint64_t)y;
    is_equal = x == y;
  }
  switch (instruction->comparison % EQU) {
    case EQ: return is_equal;
    case NE: return !is_equal;
    case LT: return is_less;
    case LE: return is_less || is_equal;
    case GT: return !is_less && !is_equal;
    default: return !is_less;
  }
}

/* Rounding a double to a float afterwards gives the right float, except for a fused multiply-add. */
static double real_arithmetic(const Instruction *instruction, double a, double b, double c) {
  switch (instruction->operation) {
    case ADD: return a + b;
    case SUB: return a - b;
    case MUL: return a * b;
    case FMA: return instruction->type == F32 ? fmaf(a, b, c) : fma(a, b, c);
    case DIV: return a / b;
    case RCP: return 1 / a;
    case SQRT: return sqrt(a);
    case NEG: return -a;
    case ABS: return fabs(a);
    case MIN: return fmin(a, b);
    case MAX: return fmax(a, b);
    case CVT: return instruction->is_floor ? floor(a) : a;
    default: abort();
  }
}

/* Compiled with -fwrapv, so that overflow wraps as it does on a card. */
static int64_t integer_arithmetic(const Instruction *instruction, int64_t a, int64_t b, int64_t c) {
  switch (instruction->operation) {
    case ADD: return a + b;
    case SUB: return a - b;
    case MUL: return a * b;
    case MAD: return a * b + c;
    case DIV: return a / b;
    case REM: return a % b;
    case NEG: return -a;
    case ABS: return llabs(a);
    case MIN: return a < b ? a : b;
    case MAX: return a > b ? a : b;
    case AND: return a & b;
    case OR: return a | b;
    case XOR: return a ^ b;
    case NOT: return ~a;
    case SHL: return (uint64_t)a << b;
    case SHR: return is_signed(instruction->type) ? a >> b : (int64_t)((uint64_t)a >> b);
    case CVT: return a;
    default: abort();
  }
}

static uint64_t compute(const Instruction *instruction, uint64_t a, uint64_t b, uint64_t c) {
  Type type = instruction->type, result_type = instruction->result_type;
  switch (instruction->operation) {
    case MOV:
    case CVTA: return a;
    case SELP: return c ? a : b;
    case SETP: return compare(instruction, a, b);
    default: break;
  }
  if (is_real(type))
    return bits_of(real_arithmetic(instruction, real_of(a, type), real_of(b, type), real_of(c, type)), result_type);

  int64_t result = integer_arithmetic(instruction, integer_of(a, type), integer_of(b, type), integer_of(c, type));
  if (is_real(result_type)) return bits_of(result, result_type);
  return instruction->is_wide ? result : integer_of(result, result_type);
}

static bool run_thread(Kernel *kernel, const char *arguments, AccessCheck may_access) {
  uint64_t *cells = kernel->cells;
  for (int next = 0;;) {
    const Instruction *instruction = &kernel->instructions[next++];
    if (instruction->guard && cells[instruction->guard] == instruction->skip_value) continue;

    const int *operands = instruction->operands;
    size_t bytes = bytes_of(instruction->type);
    uint64_t address;
    switch (instruction->operation) {
      case RET:
        return true;
      case BRA:
        next = kernel->names[instruction->offset].place;
        break;
      case LD:
        address = (instruction->is_parameter ? (uint64_t)arguments : cells[operands[1]]) + instruction->offset;
        if (!instruction->is_parameter && !may_access(address, bytes)) return false;
        cells[operands[0]] = 0;
        memcpy(&cells[operands[0]], (void *)address, bytes);
        break;
      case ST:
        address = cells[operands[0]] + instruction->offset;
        if (!may_access(address, bytes)) return false;
        memcpy((void *)address, &cells[operands[1]], bytes);
        break;
      default:
        cells[operands[0]] = compute(instruction, cells[operands[1]], cells[operands[2]], cells[operands[3]]);
    }
  }
}

bool ptx_run(Kernel *kernel, const char *arguments, unsigned groups, unsigned group_size, AccessCheck may_access) {
  for (unsigned thread = 0; thread < groups * group_size; thread++) {
    kernel->cells[THREAD_INDEX] = thread % group_size;
    kernel->cells[GROUP_SIZE] = group_size;
    kernel->cells[GROUP_INDEX] = thread / group_size;
    if (!run_thread(kernel, arguments, may_access)) return false;
  }
  return true;
}
