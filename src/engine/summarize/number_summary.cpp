#include "engine/summarize/number_summary.hpp"

#include <algorithm>
#include <cmath>

namespace vorojoin {

void NumberSummary::add(std::int64_t integer) {
  ++count_;
  integer_sum_ += integer;
  least_integer_ = std::min(least_integer_, integer);
  greatest_integer_ = std::max(greatest_integer_, integer);
  least_ = std::min(least_, static_cast<double>(integer));
  greatest_ = std::max(greatest_, static_cast<double>(integer));
}

void NumberSummary::add(double real) {
  ++count_;
  add_to_real_sum(real);
  least_ = std::min(least_, real);
  greatest_ = std::max(greatest_, real);
}

// Knuth's two-sum: the second line finds exactly what the addition lost.
void NumberSummary::add_to_real_sum(double real) {
  const double rounded = real_sum_ + real;
  const double taken = rounded - real_sum_;
  real_sum_error_ += (real_sum_ - (rounded - taken)) + (real - taken);
  real_sum_ = rounded;
}

double NumberSummary::sum() const {
  NumberSummary all = *this;
  const auto leading = static_cast<double>(integer_sum_);
  all.add_to_real_sum(leading);
  all.add_to_real_sum(static_cast<double>(integer_sum_ - static_cast<Int128>(leading)));
  return std::isinf(all.real_sum_) ? all.real_sum_ : all.real_sum_ + all.real_sum_error_;
}

Value NumberSummary::result(Statistic::Function function, bool as_integer) const {
  if (count_ == 0) {
    return {};
  }
  switch (function) {
    case Statistic::Function::sum:
      return as_integer ? Value(static_cast<std::int64_t>(integer_sum_)) : Value(sum());
    case Statistic::Function::min:
      return as_integer ? Value(least_integer_) : Value(least_);
    case Statistic::Function::max:
      return as_integer ? Value(greatest_integer_) : Value(greatest_);
    default:
      return sum() / static_cast<double>(count_);
  }
}

}  // namespace vorojoin
