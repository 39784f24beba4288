#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <random>

#include "support/catch.hpp"

namespace anechoic::app {
namespace {

const char* const deck = R"toml([constants]
n = "2*half"
half = 8

[grid]
geometry = "2d"
cells = ["n", 10]
cell_size = [0.5, 0.25]

[time]
steps = 10

[maxwell]
boundaries = "pml"

[[current]]
Jz = "exp(-x^2)"
time = "sin(t)"
)toml";

Settings read(const std::vector<std::string>& overrides, const std::string& bytes = deck) {
  return read_settings(bytes, "deck.toml", overrides);
}

std::string edited(const std::string& from, const std::string& to, std::string bytes = deck) {
  for (auto at = bytes.find(from); at != std::string::npos; at = bytes.find(from, at + to.size())) {
    bytes.replace(at, from.size(), to);
  }
  return bytes;
}

double value_of(const std::string& formula) {
  return read({"grid.origin=['" + formula + "', 0]"}).grid.origin[0];
}

}  // namespace

TEST_CASE("Defaults, and constants in any order", "[apps]") {
  const Settings settings = read({});
  CHECK(settings.grid.cells[0] == 16);
  CHECK(settings.dt == Approx(0.95 / std::sqrt(4 + 16)));
  CHECK(settings.maxwell->faces[1][high].layer_cells == 10);
}

TEST_CASE("Any two of cells, size and length give the third", "[apps]") {
  CHECK(read({"grid.cells=", "grid.length=[3, 1]"}).grid.cells[1] == 4);
  CHECK(read({"grid.cell_size=", "grid.length=[4, 1]"}).grid.cell_size[0] == 0.25);
  CHECK(read({"time.steps=", "time.dt=0.1", "time.end=0.3"}).steps == 3);
}

TEST_CASE("Formulas and units", "[apps]") {
  CHECK(value_of("-2**2 + 2^3^2") == 508);
  CHECK(value_of("max(0,5) + exp (0)") == 6);
  CHECK(value_of("pi") == pi);
  CHECK(value_of("0.8*um") == Approx(2 * pi));
  CHECK(value_of("mm/um") == Approx(1000));
  CHECK(value_of("2.6685128*fs") == Approx(2 * pi));
  CHECK(value_of("1.741960e21*per_cm3") == Approx(1));
  CHECK(read({"units.wavelength=1e-6", "grid.origin=['um', 0]"}).grid.origin[0] == Approx(2 * pi));
}

TEST_CASE("Formulas mean what they do in Python", "[apps]") {
  const auto [formula, value] = GENERATE(table<std::string, double>({
      {"10 < 17 < 15", 0},
      {"10 < 12 <= 12 != 3", 1},
      {"3 > 2 > 1", 1},
      {"1 < 2 and 0.5", 0.5},
      {"0 or 3 and not 1 > 2", 1},
      {"(1 < 2) & (3 < 2) | ~(1 < 0)", 1},
      {"2*((1 < 2) & (2 < 3))", 2},
      {"1 < 2 && 2 < 1 || 4", 1},
      {"-7 % 3 + 2*7 // -4", -2},
      {"7.5 % -2", -0.5},
      {"2**-1 + 2^-2^2", 0.5625},
      {"--3 - -1", 4},
      {"1 if 0 else 2 if 1 else 3", 2},
      {"0 ? 1 : 1 ? 2 : 3", 2},
      {"np.where(1 > 2, sqrt(-1), pow(2,3))", 8},
      {"np.arctan2(1, 0)/np.pi + math.log(8, 2)", 3.5},
      {"np.log(np.e) + np.clip(5, 0, 2) + np.heaviside(0, 0.25)", 3.25},
      {"max(1,5,3) + min(4, 2, 9, 3) + max([1, 2])", 9},
      {"round(2.5) + np.rint(2.5) + rint(2.5)", 7},
      {"1_000 + .5 + 1. + 2e-1*True", 1001.7},
      {"3\u00a0\u2013\u202f2\u00d710**\u22121", 2.8},
  }));
  INFO(formula);
  CHECK(value_of(formula) == Approx(value));
}

TEST_CASE("A ramp starts at exactly zero", "[apps]") {
  const Settings settings = read({"current[0].time=0.01*min(1, (t - 10)/6)"});
  CHECK(settings.maxwell->currents[0].time({10}) == 0);
}

TEST_CASE("A formula takes many points at once, and names the first bad one", "[apps]") {
  const Formula time = read({"current[0].time=1/t"}).maxwell->currents[0].time;
  const std::vector<Formula::Arguments> points{{2, 1}, {2, 5}, {4}, {-0.0}, {0.0}};
  std::vector<double> values;
  time.unchecked().evaluate(points, values);
  CHECK(values == std::vector{0.5, 0.5, 0.25, -HUGE_VAL, HUGE_VAL});
  sum_of_formulas(Formula(1), time.or_zero(), [](double b) {
    return 2 * b;
  }).evaluate(points, values);
  CHECK(values == std::vector{2.0, 2.0, 1.5, 1.0, 1.0});
  CHECK_THROWS_WITH(time.evaluate(points, values),
                    mentions("time: the value at t = -0 is infinite"));
}

TEST_CASE("Boundaries and thickness go by axis and side", "[apps]") {
  const ByFace<Face> faces = read({"maxwell.boundaries={x=['pec','pml'], y='Silver-Müller'}",
                                   "maxwell.pml.cells={x=[3,7]}"})
                                 .maxwell->faces;
  CHECK(faces[0][low].boundary == Boundary::conductor);
  CHECK(faces[0][low].layer_cells == 0);
  CHECK(faces[0][high].layer_cells == 7);
  CHECK(faces[1][high].boundary == Boundary::silver_muller);
}

TEST_CASE("A deck reads the same however it was saved", "[apps]") {
  std::string little = "\xFF\xFE";
  std::string big;
  for (const char letter : std::string(deck)) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  for (const std::string& bytes :
       {"\xEF\xBB\xBF" + std::string(deck), little, big,
        "# 15 \xB5m, caf\xE9\n" + std::string(deck), edited("\n", "\r\n"), edited("\n", "\r"),
        edited("pml", "PML"), edited("2d", "2D"), edited("^", "**"), edited("10", "10.0"),
        edited("[maxwell]", "[Maxwell]")}) {
    CHECK(read({}, bytes).resolved == read({}).resolved);
  }
}

TEST_CASE("A mistake names its line, key and remedy", "[apps]") {
  const auto [from, to, words] = GENERATE(table<std::string, std::string, std::string>({
      {"boundaries", "boundries",
       "deck.toml:14: maxwell.boundries: unknown key; did you mean \"boundaries\"?"},
      {"\"pml\"", "\"plm\"", "did you mean \"pml\"?"},
      {"\"pml\"", "{ x = [\"periodic\", \"pml\"] }",
       ":14: maxwell.boundaries.x: is periodic on one side only"},
      {"[time]", "length = [9, 2.5]\n[time]",
       ":10: grid.length[0]: is 9, but cells times cell_size is 8"},
      {"0.25", "nan", ":8: grid.cell_size[1]: is NaN"},
      {"0.25", "\"0,25\"", "decimal comma; write 0.2"},
      {"sin(t)", "sin(1,5*t)", "decimal comma"},
      {"sin(t)", "max(1,5, t)", "decimal comma"},
      {"half = 8", "half = 8,5", "decimal comma"},
      {"sin(t)", "np.sine(t)", "the function \"np.sine\" is not known; did you mean"},
      {"sin(t)", "max(0,1)*(t", "it ends where \")\" should follow"},
      {"sin(t)", "max(0,1) t", "an operator should stand where \"t\" does"},
      {"sin(t)", "pow(t)", "pow takes 2"},
      {"sin(t)", "exp(1j*t)", "[re, im]"},
      {"sin(t)", "t\u00b2", "\"\u00b2\" is no sign"},
      {"half = 8", "half = \u20138", "an en dash"},
      {"half = 8", "half\u00a0= 8", "a no-break space"},
      {"sin(t)", "t=1", "lone ="},
      {"sin(t)", "sin(x)", ":18: current[0].time: \"x\" is not known here"},
      {"half = 8", "half = \"n\"", "defined in terms of itself"},
      {"half = 8", "half = 8.2", "grid.cells[0]: is 16.4; it must be a whole number"},
      {"half = 8", "half = 8\nx = 1", "rename the constant"},
      {"steps = 10", "steps = 10\ndt = 0.3", "above the stability limit 0.223607"},
      {"steps = 10", "steps = 10\nend = 3", "clashes with time.steps"},
      {"[[current]]", "pml.sigma_max = 3\n[[current]]", "only with profile = \"polynomial\""},
      {"[[current]]", "pml = { profile = 'expression', sigma = 'u - 1' }\n[[current]]",
       "keep it at least 0"},
      {"half = 8", "half = " + std::string(40, '['), "nest 16 deep"},
  }));
  CHECK_THROWS_WITH(read({}, edited(from, to)), mentions(words));
}

TEST_CASE("All mistakes are reported together", "[apps]") {
  const std::string bytes = edited("steps", "stpes", edited("0.25", "-1", edited("Jz", "Jq")));
  CHECK_THROWS_WITH(read({}, bytes),
                    mentions("cell_size[1]") && mentions("stpes") && mentions("Jq"));
}

TEST_CASE("Overrides", "[apps]") {
  CHECK(read({"constants.half=3*2"}).grid.cells[0] == 12);
  CHECK(read({"time.end=1", "time.dt=0.125"}).steps == 8);
  CHECK(read({"time.cfl=1"}, edited("steps = 10", "steps = 10\ndt = 0.1")).dt > 0.2);
  CHECK_THROWS_WITH(read({"time.end=1", "time.steps=3"}), mentions("clashes"));
  CHECK(read({"precision=single"}).single_precision);
  CHECK(read({"current[0].time=2"}).maxwell->currents[0].time() == 2);
  CHECK_THROWS_WITH(read({"constants.hafl=3"}), mentions("did you mean \"half\"?"));
  CHECK_THROWS_WITH(read({"time.steps"}), mentions("KEY=VALUE"));
  CHECK_THROWS_WITH(read({"time.steps=1\nprecision='single'"}), mentions("time.steps"));
}

TEST_CASE("A damaged deck is read or refused, and nothing else", "[apps]") {
  std::mt19937 random(9);
  const std::string letters = "[]{}=,.\"'\n#-+*e019nx \xFF";
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::string bytes = deck;
    for (int edit = 0; edit <= trial % 3; ++edit)
      bytes[random() % bytes.size()] = letters[random() % letters.size()];
    try {
      const Settings settings = read({}, bytes);
      CHECK(settings.dt > 0);
    } catch (const InputError&) {
      ++refused;
    }
  }
  CHECK(refused > 500);
}

}  // namespace anechoic::app
