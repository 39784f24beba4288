/* A plain Yee loop, with layers attached by the marked lines. It checks that a pulse leaves. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
// anechoic {
#include <anechoic/anechoic.h>
static void check(int status) {
  if (status != ANECHOIC_OK) fprintf(stderr, "%s\n", anechoic_error()), exit(1);
}
// }

enum { N = 32, ALL = N + 2 }; /* The cells, and those with a ghost on each side. */
static const double dx = 0.5;
static const double dt = 0.25;

typedef double Field[3][ALL][ALL][ALL];
static Field e;
static Field b;

/* f += step curl g, with differences forwards for B (s = 1) or backwards for E (s = -1). */
static void push(Field f, Field g, double step, int s) {
  const double w = s * step / dx;
  for (int i = 1; i <= N; ++i) {
    for (int j = 1; j <= N; ++j) {
      for (int k = 1; k <= N; ++k) {
        f[0][i][j][k] +=
            w * (g[2][i][j + s][k] - g[2][i][j][k] - g[1][i][j][k + s] + g[1][i][j][k]);
        f[1][i][j][k] +=
            w * (g[0][i][j][k + s] - g[0][i][j][k] - g[2][i + s][j][k] + g[2][i][j][k]);
        f[2][i][j][k] +=
            w * (g[1][i + s][j][k] - g[1][i][j][k] - g[0][i][j + s][k] + g[0][i][j][k]);
      }
    }
  }
}

static double electric_energy(void) {
  double sum = 0;
  for (int n = 0; n < 3 * N * N * N; ++n)
    sum += pow(e[n / N / N / N][1 + n / N / N % N][1 + n / N % N][1 + n % N], 2);
  return sum;
}

int main(void) {
  // anechoic {
  const int first[3] = {-1, -1, -1}, extent[3] = {ALL, ALL, ALL};
  const ptrdiff_t stride[3] = {ALL * ALL, ALL, 1};
  anechoic_layers* layers = NULL;
  check(anechoic_create(&layers, ANECHOIC_MAXWELL, ANECHOIC_3D, (int[]){N, N, N},
                        (double[]){dx, dx, dx}, dt, 10));
  for (int c = 0; c < 3; ++c) {
    check(anechoic_set_array(layers, ANECHOIC_EX + c, e[c], first, extent, stride));
    check(anechoic_set_array(layers, ANECHOIC_BX + c, b[c], first, extent, stride));
  }
  check(anechoic_start(layers));
  // }
  double most = 0;
  for (int step = 0; step < 320; ++step) {
    push(b, e, -dt, 1);
    // anechoic {
    check(anechoic_advance_b(layers, ANECHOIC_WHOLE));
    // }
    push(e, b, dt, -1);
    const double t = (step + 0.5) * dt - 24;
    e[2][13][17][20] -= dt * sin(t) * exp(-t * t / 36);
    // anechoic {
    check(anechoic_advance_e(layers));
    // }
    most = fmax(most, electric_energy());
  }
  // anechoic {
  anechoic_destroy(layers);
  // }
  const double left = electric_energy() / most;
  printf("%.1e of the energy is left\n", left);
  return left < 1e-10 ? 0 : 1;
}
