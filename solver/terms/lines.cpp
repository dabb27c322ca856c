#include "solver/terms/lines.h"

#include "solver/base/generic.h"

namespace drmax {
namespace {

constexpr double kWidestForSecants = 1e5;  // beyond it, the rounding of a difference outweighs what a secant gains
constexpr double kChordStep = 1e-4;        // of the width

// For a range too short to take steps in. A concave function lies below each chord outside that chord's ends.
void draw_level(const Function& f, Point base, const Box& box, Line& line) {
  const int i = line.variable;
  std::vector<Probe> p{{i, box.lower[i]}, {i, box.middle(i)}, {i, box.upper[i]}};
  f.probe(base, p);
  const double slack =
      2 * (std::abs(p[1].value - p[0].value) + std::abs(p[1].value - p[2].value)) + kRounding * std::abs(p[1].value);
  line = {i, p[1].at, p[1].value + slack, 0, slack};
}

// With chords of slopes a >= b on either side of t, the section lies below the line through f(t) with their mean
// slope, but for at most (a - b) h / 2 within one step h of t. Noise in the values tilts that line, which shows most at
// the bounds, so it is raised above the values there too.
void draw_chord(const Function& f, Point base, const Box& box, Line& line, bool is_whole = false) {
  const int i = line.variable;
  const double width = reach(box, i, line.at);
  const double step = is_whole ? std::ceil(kChordStep * width) : kChordStep * width;
  if (step < kRounding * std::abs(line.at)) return draw_level(f, base, box, line);
  const double t =
      std::max(box.lower[i] + 2 * step, std::min(box.upper[i] - 2 * step, is_whole ? std::round(line.at) : line.at));
  std::vector<Probe> p{{i, t - step}, {i, t}, {i, t + step}};
  for (const double end : {box.lower[i], box.upper[i]}) {
    if (std::isfinite(end)) p.push_back({i, end});
  }
  f.probe(base, p);
  const double left = (p[1].value - p[0].value) / (p[1].at - p[0].at);
  const double right = (p[2].value - p[1].value) / (p[2].at - p[1].at);
  const double rounding = kRounding * (std::abs(p[0].value) + std::abs(p[2].value)) / kChordStep;
  const double slope = left / 2 + right / 2;
  double excess = std::abs(left - right) * step / 2;
  for (const Probe& end : std::span(p).subspan(3)) {
    if (std::isfinite(end.value)) excess = std::max(excess, end.value - p[1].value - slope * (end.at - t));
  }
  line = {i, t, p[1].value + excess + rounding, slope, excess + rounding};
}

void draw_tangents(const Function& f, Point base, const Box& box, const std::vector<Line*>& lines) {
  std::vector<Probe> probes;
  probes.reserve(lines.size());
  for (const Line* line : lines)
    probes.push_back({line->variable, nudged(box, line->variable, line->at, f.least_step(line->variable))});
  f.probe(base, probes);
  for (int k = 0; k < lines.size(); ++k) {
    *lines[k] = {probes[k].variable, probes[k].at, probes[k].value, probes[k].slope};
    if (std::isfinite(probes[k].value) && !std::isfinite(probes[k].slope)) draw_chord(f, base, box, *lines[k]);
  }
}

void draw_secants(const Function& f, Point base, const Box& box, const std::vector<Line*>& lines) {
  std::vector<Probe> probes;
  for (const Line* line : lines) {
    const int i = line->variable;
    const double below = std::min(std::floor(box.clamp(i, line->at)), box.upper[i] - 1);
    probes.push_back({i, below});
    probes.push_back({i, below + 1});
  }
  f.probe(base, probes);
  std::vector<Line*> failed;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const Probe& below = probes[2 * k];
    const Probe& above = probes[2 * k + 1];
    const double slack = kRounding * (std::abs(below.value) + std::abs(above.value)) * box.width(below.variable);
    *lines[k] = {below.variable, below.at + 0.5, below.value / 2 + above.value / 2 + slack, above.value - below.value,
                 slack};
    if (!lines[k]->exists()) failed.push_back(lines[k]);
  }
  if (!failed.empty()) draw_tangents(f, base, box, failed);
}

}  // namespace

void draw_lines(const Function& f, Point base, const Box& box, const std::vector<bool>& integer,
                std::span<Line> lines) {
  std::vector<Line*> tangents;
  std::vector<Line*> secants;
  for (Line& line : lines) {
    const double width = box.width(line.variable);
    const bool whole = !integer.empty() && integer[line.variable] && 1 <= width && width <= kWidestForSecants;
    (whole ? secants : tangents).push_back(&line);
  }
  if (!tangents.empty()) draw_tangents(f, base, box, tangents);
  for (Line* line : tangents) {  // a function may have values at whole numbers only
    if (!line->exists() && !integer.empty() && integer[line->variable] && box.width(line->variable) > 1)
      draw_chord(f, base, box, *line, /*is_whole=*/true);
  }
  if (!secants.empty()) draw_secants(f, base, box, secants);
}

std::vector<Line> lines_at(const Function& f, Point base, const Box& box, const std::vector<bool>& integer, Point x) {
  std::vector<Line> lines;
  for (int i = 0; i < box.size(); ++i) {
    if (!box.fixed(i)) lines.push_back({i, x[i]});
  }
  draw_lines(f, base, box, integer, lines);
  return lines;
}

}  // namespace drmax
