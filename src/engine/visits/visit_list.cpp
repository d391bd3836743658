#include "engine/visits/visit_list.hpp"

namespace vorojoin {

FinishedVisits VisitList::add(const Trace& trace, bool ends) {
  constexpr std::int64_t never = INT64_MAX / 2;
  FinishedVisits finished;
  vertices_.insert(vertices_.end(), trace.vertices.begin(), trace.vertices.end());
  for (const auto& [kind, subject, own_mark] : trace.events) {
    const TrackMark mark = own_mark.after(origin_);
    if (kind == Trace::Event::Kind::starts_track) {
      finish_before(never, finished);
      track_ = subject;
    } else if (kind == Trace::Event::Kind::enters) {
      enter(subject, mark);
    } else {
      Pending& left = pending_[latest_[subject] - finished_count_];
      left.visit.exited = mark;
      left.is_open = false;
    }
  }
  origin_ = trace.end.after(origin_);
  finish_before(ends ? never : origin_.time, finished);
  const std::int64_t needed =
      (pending_.empty() ? origin_ : pending_.front().visit.entered).vertices - 1;
  for (; vertices_dropped_ < needed; ++vertices_dropped_) {
    vertices_.pop_front();
  }
  return finished;
}

VisitList::Pending* VisitList::latest_in(std::uint32_t zone) {
  const std::uint64_t place = latest_[zone] - finished_count_;
  return place < pending_.size() && pending_[place].visit.zone == zone ? &pending_[place] : nullptr;
}

void VisitList::enter(std::uint32_t zone, const TrackMark& mark) {
  Pending* const before = rules_.bridge ? latest_in(zone) : nullptr;
  if (before == nullptr || mark.time - before->visit.exited.time > rules_.bridge) {
    latest_[zone] = finished_count_ + pending_.size();
    pending_.push_back({{track_, zone, mark, mark}});
    return;
  }
  before->is_open = true;
  if (rules_.matching.match == MatchRule::first) {
    pending_.resize(latest_[zone] - finished_count_ + 1);
  }
}

void VisitList::finish_before(std::int64_t now, FinishedVisits& finished) {
  for (; !pending_.empty(); pending_.pop_front(), ++finished_count_) {
    const auto& [visit, is_open] = pending_.front();
    if (is_open || (rules_.bridge && now - visit.exited.time <= *rules_.bridge)) {
      return;
    }
    if (visit.duration() >= rules_.min_duration) {
      finished.visits.push_back(visit);
      add_path(visit, finished.paths);
    }
  }
}

void VisitList::add_path(const Visit& visit, Paths& paths) {
  if (rules_.draws) {
    line_.assign(vertices_.begin() + (visit.entered.vertices - 1 - vertices_dropped_),
                 vertices_.begin() + (visit.exited.vertices - vertices_dropped_));
  }
  for (std::size_t i = 1; wraps_ && i < line_.size(); ++i) {
    line_[i].x += 360 * std::round((line_[i - 1].x - line_[i].x) / 360);
  }
  paths.add(line_.begin(), line_.end());
}

}  // namespace vorojoin
