/* The C interface as a careless host meets it, and the calls that the examples leave out. */
#include <anechoic/anechoic.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(holds) expect(holds, __LINE__)
#define OK(call) EXPECT((call) == ANECHOIC_OK)
#define FAILS(call, status, words) \
  EXPECT((call) == (status) && strstr(anechoic_error(), words) != NULL)

enum { NX = 8, NY = 6 };
static const int cells[3] = {NX, NY, 1};
static const double sizes[3] = {1, 1, 1};
static const int first[3] = {-1, -1, 0};
static const int extent[3] = {NX + 2, NY + 2, 1};
static const ptrdiff_t stride[3] = {NY + 2, 1, 1};
static float fields[ANECHOIC_CHI + 1][NX + 2][NY + 2];
static int failures = 0;

static void expect(int holds, int line) {
  if (holds) return;
  fprintf(stderr, "line %d fails; the last error is: %s\n", line, anechoic_error());
  ++failures;
}

static double density(const int point[3], int stagger, void* calls) {
  ++*(int*)calls;
  return point[0] >= 0 && stagger >= 0 ? 0.1 : -1;
}

static void describe(anechoic_layers* layers, int from, int to) {
  OK(anechoic_set_option(layers, ANECHOIC_SINGLE_PRECISION, 1));
  for (int field = from; field <= to; ++field)
    OK(anechoic_set_array(layers, field, fields[field], first, extent, stride));
}

static void test_mistakes(void) {
  anechoic_layers* layers = NULL;
  FAILS(anechoic_create(&layers, 0, 7, cells, sizes, 0.5, 2), ANECHOIC_BAD_ARGUMENT, "geometry");
  FAILS(anechoic_start(layers), ANECHOIC_BAD_ARGUMENT, "null");
  OK(anechoic_create(&layers, ANECHOIC_MAXWELL, ANECHOIC_2D, cells, sizes, 5, 2));
  FAILS(anechoic_advance_e(layers), ANECHOIC_WRONG_ORDER, "after anechoic_start");
  FAILS(anechoic_set_face(layers, 2, 0, ANECHOIC_WALL, 0), ANECHOIC_BAD_ARGUMENT, "no such face");
  FAILS(anechoic_set_option(layers, 99, 1), ANECHOIC_BAD_ARGUMENT, "no such option");
  FAILS(anechoic_set_array(layers, ANECHOIC_CHI, fields, first, extent, stride),
        ANECHOIC_BAD_ARGUMENT, "no such field");
  describe(layers, ANECHOIC_EX, ANECHOIC_BY);
  FAILS(anechoic_start(layers), ANECHOIC_BAD_ARGUMENT, "ANECHOIC_BZ");
  describe(layers, ANECHOIC_BZ, ANECHOIC_BZ);
  FAILS(anechoic_start(layers), ANECHOIC_BAD_ARGUMENT, "the time step 5");
  anechoic_destroy(layers);
  anechoic_destroy(NULL);
}

static void test_maxwell(void) {
  anechoic_layers* layers = NULL;
  int calls = 0;
  OK(anechoic_create(&layers, ANECHOIC_MAXWELL, ANECHOIC_2D, cells, sizes, 0.5, 2));
  describe(layers, ANECHOIC_EX, ANECHOIC_JZ);
  OK(anechoic_set_option(layers, ANECHOIC_CURRENTS, 1));
  OK(anechoic_set_option(layers, ANECHOIC_MOVING, 1));
  OK(anechoic_set_unit(layers, ANECHOIC_JZ, 4, 0));
  OK(anechoic_set_plasma(layers, density, &calls));
  OK(anechoic_start(layers));
  EXPECT(calls > 0);
  FAILS(anechoic_set_option(layers, ANECHOIC_MOVING, 0), ANECHOIC_WRONG_ORDER, "before");
  FAILS(anechoic_advance_envelope(layers), ANECHOIC_WRONG_ORDER, "other solver");

  /* On a node of the high face, E = −dt J, of the array's J and a particle's. */
  const int component = 2;
  const int point[3] = {NX, 3, 0};
  const double value = 2;
  const double velocity[3] = {1, 0, 0};
  float* const on_face = &fields[ANECHOIC_EZ][NX + 1][4];
  fields[ANECHOIC_JZ][NX + 1][4] = 1;
  FAILS(anechoic_deposit(layers, 1, 1, &component, point, &value, velocity), ANECHOIC_BAD_ARGUMENT,
        "no box 1");
  OK(anechoic_deposit(layers, 0, 1, &component, point, &value, velocity));
  OK(anechoic_advance_b(layers, ANECHOIC_WHOLE));
  OK(anechoic_advance_e(layers));
  OK(anechoic_wait(layers));
  EXPECT(fabsf(*on_face + 6) < 1e-5F);

  const double* saved = NULL;
  size_t count = 0;
  OK(anechoic_save(layers, &saved, &count));
  OK(anechoic_shift(layers));
  EXPECT(fabsf(fields[ANECHOIC_EZ][NX][4] + 6) < 1e-5F && *on_face == 0);
  FAILS(anechoic_restore(layers, saved, count - 1), ANECHOIC_BAD_ARGUMENT, "cut off");
  OK(anechoic_restore(layers, saved, count));
  EXPECT(fabsf(*on_face + 6) < 1e-5F);
  anechoic_destroy(layers);
}

/* Ez on a node of the high face, some steps after a kick, in layers with a uniform plasma. */
static float ringing(int moving, double velocity, double least, double most) {
  anechoic_layers* layers = NULL;
  int calls = 0;
  memset(fields, 0, sizeof fields);
  fields[ANECHOIC_EZ][NX + 1][4] = 1;
  OK(anechoic_create(&layers, ANECHOIC_MAXWELL, ANECHOIC_2D, cells, sizes, 0.5, 2));
  describe(layers, ANECHOIC_EX, ANECHOIC_BZ);
  OK(anechoic_set_option(layers, ANECHOIC_MOVING, moving));
  OK(anechoic_set_option(layers, ANECHOIC_WINDOW_VELOCITY, velocity));
  OK(anechoic_set_option(layers, ANECHOIC_MIN_DENSITY, least));
  OK(anechoic_set_option(layers, ANECHOIC_MAX_DENSITY, most));
  OK(anechoic_set_plasma(layers, density, &calls));
  OK(anechoic_start(layers));
  for (int step = 0; step < 10; ++step) {
    OK(anechoic_advance_b(layers, ANECHOIC_WHOLE));
    OK(anechoic_advance_e(layers));
  }
  OK(anechoic_wait(layers));
  anechoic_destroy(layers);
  return fields[ANECHOIC_EZ][NX + 1][4];
}

/* Collisions set in for a slow window and for an uneven plasma, and only then. */
static void test_collisions(void) {
  EXPECT(ringing(1, 0.5, 0, 0) == ringing(1, 0.9, 0, 0));
  EXPECT(ringing(1, 0, 0, 0) != ringing(1, 1, 0, 0));
  EXPECT(ringing(0, 0, 0.1, 0.1) == ringing(0, 0, 0, 0));
  EXPECT(ringing(0, 0, 0, 0.1) != ringing(0, 0, 0, 0));
}

static anechoic_layers* started(ptrdiff_t row, int arrays, double plasma, int status,
                                const char* words) {
  anechoic_layers* layers = NULL;
  OK(anechoic_create(&layers, ANECHOIC_MAXWELL, ANECHOIC_2D, cells, sizes, 0.5, 2));
  OK(anechoic_set_option(layers, ANECHOIC_SINGLE_PRECISION, 1));
  for (int field = ANECHOIC_EX; field <= ANECHOIC_BZ; ++field)
    OK(anechoic_set_array(layers, field, fields[field % arrays], first, extent,
                          (ptrdiff_t[]){row, 1, 1}));
  OK(anechoic_set_density(layers, plasma));
  FAILS(anechoic_start(layers), status, words);
  return layers;
}

/* All of these would run, and blow up. */
static void test_guards(void) {
  anechoic_destroy(started(0, 6, 0, ANECHOIC_BAD_ARGUMENT, "strides"));
  anechoic_destroy(started(NY + 2, 1, 0, ANECHOIC_BAD_ARGUMENT, "array of its own"));
  anechoic_destroy(started(NY + 2, 6, 8.1, ANECHOIC_BAD_ARGUMENT, "stable only up to 8"));
  anechoic_layers* layers = started(NY + 2, 6, 7.9, ANECHOIC_OK, "");
  FAILS(anechoic_set_density(layers, 200), ANECHOIC_BAD_ARGUMENT, "stable only up to 8");
  OK(anechoic_advance_e(layers));
  FAILS(anechoic_advance_e(layers), ANECHOIC_WRONG_ORDER, "after E comes B");
  FAILS(anechoic_advance_b(layers, ANECHOIC_SECOND_HALF), ANECHOIC_WRONG_ORDER, "after E comes B");
  OK(anechoic_clear_boxes(layers));
  FAILS(anechoic_advance_b(layers, ANECHOIC_WHOLE), ANECHOIC_WRONG_ORDER, "after anechoic_start");
  FAILS(anechoic_start(layers), ANECHOIC_BAD_ARGUMENT, "cover each face");
  describe(layers, ANECHOIC_EX, ANECHOIC_BZ);
  OK(anechoic_start(layers));
  OK(anechoic_advance_b(layers, ANECHOIC_WHOLE));
  anechoic_destroy(layers);
}

static void test_envelope(void) {
  anechoic_layers* layers = NULL;
  OK(anechoic_create(&layers, ANECHOIC_ENVELOPE, ANECHOIC_2D, cells, sizes, 0.5, 4));
  describe(layers, ANECHOIC_A_EVEN_RE, ANECHOIC_CHI);
  for (int side = 0; side < 2; ++side) OK(anechoic_set_face(layers, 0, side, ANECHOIC_PERIODIC, 0));
  for (int i = 0; i < NX + 2; ++i) fields[ANECHOIC_A_EVEN_RE][i][NY] = 1;
  OK(anechoic_start(layers));
  OK(anechoic_advance_envelope(layers));
  /* The node beside the face gives it dt²/(1 − i dt) of its value. */
  EXPECT(fabsf(fields[ANECHOIC_A_ODD_RE][3][NY + 1] - 0.2F) < 1e-5F);
  EXPECT(fabsf(fields[ANECHOIC_A_ODD_IM][3][NY + 1] - 0.1F) < 1e-5F);
  anechoic_destroy(layers);
}

int main(void) {
  test_mistakes();
  test_maxwell();
  test_envelope();
  test_collisions();
  test_guards();
  return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
