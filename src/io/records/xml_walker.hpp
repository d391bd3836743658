#pragma once

#include "io/records/record_file.hpp"
#include "io/records/xml_reader.hpp"

namespace vorojoin {

/// What a format in XML is told of its file, element by element.
class XmlWalker {
 public:
  /// Elements within one that is named `with_markup` are part of its text.
  explicit XmlWalker(std::string_view with_markup = "") : with_markup_(with_markup) {}
  virtual ~XmlWalker() = default;

  void walk(std::unique_ptr<PeekStream> bytes, RecordFile& file);

 protected:
  virtual void start(const XmlTag& tag) = 0;
  /// `text` is absent for an element that has others in it.
  virtual void end(std::string_view name, std::optional<std::string_view> text) = 0;

  /// Of the element that starts or ends; 1 for the root.
  std::size_t depth() const { return depth_; }
  /// The name of the element around it.
  std::string_view parent() const { return depth_ > 1 ? std::string_view(names_[depth_ - 2]) : ""; }
  std::string_view grandparent() const {
    return depth_ > 2 ? std::string_view(names_[depth_ - 3]) : "";
  }

 private:
  void replay(std::string_view events);

  std::string_view with_markup_;
  std::vector<std::string> names_;
  std::size_t depth_ = 0;
};

/// No location, unless the first two are numbers.
CellPosition position_of_texts(std::string_view x, std::string_view y, std::string_view z = "");

}  // namespace vorojoin
