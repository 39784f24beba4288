#include <fftw3.h>

#include <anechoic/apps/lasers/fourier.hpp>

namespace anechoic::app {

void fourier_transform(std::vector<Complex>& values, int rows, int columns) {
  auto* data = reinterpret_cast<fftw_complex*>(values.data());
  // A plan that depended on timing or alignment would round differently from rank to rank.
  fftw_plan plan =
      fftw_plan_dft_2d(rows, columns, data, data, FFTW_FORWARD, FFTW_ESTIMATE | FFTW_UNALIGNED);
  fftw_execute(plan);
  fftw_destroy_plan(plan);
}

int quick_length(int count) {
  for (;; ++count) {
    int rest = count;
    for (const int factor : {2, 3, 5}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1) return count;
  }
}

}  // namespace anechoic::app
