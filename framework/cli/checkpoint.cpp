#include "cli/checkpoint.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>
#include <system_error>
#include <vector>

#include "text/output.hpp"

namespace genlin::cli {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

static_assert(std::endian::native == std::endian::little,
              "records are written as they lie in memory");

constexpr std::string_view title = "genlin checkpoint ";
constexpr std::string_view version = "1\n";
constexpr size_t digest_size = 16;
constexpr size_t most_recent_bytes = size_t{4} << 20;

/// Some cluster file systems have no locks, which is no reason to refuse them.
bool lock(std::FILE* file) {
  return flock(fileno(file), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

/// A rename must not reach the disk before the data that it names.
void flush_to_disk(int descriptor, const fs::path& file) {
  if (fsync(descriptor) != 0 && errno != EINVAL) fail_on_file("write", file);
}

std::vector<std::string> texts_of(const Json& list) {
  std::vector<std::string> texts;
  for (const Json& item : list.items()) texts.push_back(item.string());
  return texts;
}

Result result_from(const Json& json) {
  Result result;
  result.t = json.at("t").number();
  result.y = json.at("y").numbers();
  const auto count = [&](const char* key) { return json.at("work").at(key).integer(); };
  result.work = {
      count("steps"),     count("rejected"),       count("f"),
      count("jacobians"), count("factorizations"), json.at("work").at("seconds").number()};
  for (const Json& use : json.at("methods").items()) {
    result.methods.push_back({use.at("name").string(), use.at("steps").integer(),
                              use.at("stepper").string(), use.at("estimate").string()});
  }
  result.notes = texts_of(json.at("notes"));
  result.warnings = texts_of(json.at("warnings"));
  return result;
}

void read_records(std::istream&& in, int64_t bytes, size_t n, size_t row_size,
                  const Checkpoint::Reader& reader) {
  std::array<double, 2> head{};
  std::vector<double> y(row_size);
  const auto read = [&](double* values, size_t count) {
    const auto size = static_cast<int64_t>(count * sizeof(double));
    if (!in.read(reinterpret_cast<char*>(values), size)) throw InputError("a record is cut short");
    bytes -= size;
  };
  while (bytes > 0) {
    read(head.data(), head.size());
    const size_t count = head[0] == double{Checkpoint::step_end} ? 0
                         : head[0] == double{Checkpoint::row}    ? row_size
                                                                 : n;
    read(y.data(), count);
    reader(static_cast<int>(head[0]), head[1], {y.data(), count});
  }
}

}  // namespace

Checkpoint::Checkpoint(const fs::path& path) : path_(path), older_path_(path_.string() + ".rows") {
  if (!fs::exists(path_)) return;
  if (!fs::is_regular_file(path_)) throw InputError("that is no regular file");
  locked_.reset(std::fopen(path_.c_str(), "r+e"));
  if (!locked_) throw InputError(std::strerror(errno));
  if (!lock(locked_.get())) throw InputError("another run is using it");
  std::string content(title.size(), '\0');
  std::ifstream in(path_, std::ios::binary);
  if (!in.read(content.data(), title.size()) || content != title) {
    throw InputError("this is no checkpoint of genlin");
  }
  content.resize(fs::file_size(path_));
  in.read(&content[title.size()], static_cast<std::streamsize>(content.size() - title.size()));
  read(content);
  verify_older();
}

void Checkpoint::read(std::string_view content) {
  const size_t header = title.size() + version.size();
  if (content.size() >= header && !content.substr(title.size()).starts_with(version)) {
    throw InputError(
        "this genlin reads checkpoints of format 1; it is damaged, or needs a newer one");
  }
  const std::string_view body = content.substr(0, content.size() - digest_size);
  if (body.size() < header || Digest().add(body).text() != content.substr(body.size())) {
    throw InputError("it is damaged: its checksum does not match");
  }
  const size_t data = body.find('\n', header) + 1;
  const Json json = Json::parse(body.substr(header, data - header));
  older_bytes_ = json.at("older_records").integer();
  older_digest_.value = std::strtoull(json.at("older_digest").string().c_str(), nullptr, 16);
  recent_ = body.substr(data, json.at("records").integer());
  saved = {result_from(json.at("result")), json.at("progress"),
           std::string(body.substr(data + recent_.size()))};
}

void Checkpoint::verify_older() const {
  std::ifstream in(older_path_, std::ios::binary);
  std::string block(size_t{1} << 16, '\0');
  Digest digest;
  for (int64_t left = older_bytes_; left > 0 && in; left -= in.gcount()) {
    in.read(block.data(), std::min<int64_t>(left, std::ssize(block)));
    digest.add(std::string_view(block).substr(0, in.gcount()));
  }
  if (digest.value == older_digest_.value) return;
  throw InputError("its earlier rows, in " + older_path_.string() + ", are missing or damaged");
}

void Checkpoint::replay(size_t row_size, const Reader& reader) const {
  if (!saved) return;
  const size_t n = saved->result.y.size();
  read_records(std::ifstream(older_path_, std::ios::binary), older_bytes_, n, row_size, reader);
  read_records(std::istringstream(recent_), std::ssize(recent_), n, row_size, reader);
}

void Checkpoint::add(int kind, double t, std::span<const double> y) {
  if (!error_.empty()) return;
  const std::array<double, 2> head{static_cast<double>(kind), t};
  recent_.append(reinterpret_cast<const char*>(head.data()), sizeof(head));
  recent_.append(reinterpret_cast<const char*>(y.data()), y.size_bytes());
  if (recent_.size() >= most_recent_bytes) attempt([this] { move_to_older(); });
}

void Checkpoint::move_to_older() {
  if (!older_) {
    // A run that was killed may have written more than its last save names.
    older_.reset(std::fopen(older_path_.c_str(), "ae"));
    if (!older_ || ftruncate(fileno(older_.get()), older_bytes_) != 0)
      fail_on_file("write", older_path_);
  }
  if (std::fwrite(recent_.data(), recent_.size(), 1, older_.get()) != 1 ||
      std::fflush(older_.get()) != 0) {
    fail_on_file("write", older_path_);
  }
  older_bytes_ += std::ssize(recent_);
  older_digest_.add(recent_);
  recent_.clear();
}

void Checkpoint::save(const Solver::State& state) {
  const Clock::time_point begun = Clock::now();
  if (error_.empty()) attempt([&] { write(state); });
  // A kill loses a tenth of the run or a minute, and saving takes at most a thirtieth of the time.
  const Clock::time_point now = Clock::now();
  const auto interval = std::clamp<Clock::duration>((now - started_) / 10, 500ms, 60s);
  next_save_ = now + std::max(interval, 30 * (now - begun));
}

void Checkpoint::write(const Solver::State& state) {
  if (older_) flush_to_disk(fileno(older_.get()), older_path_);
  Json result = state.result.to_json();
  for (const char* key : {"trajectory", "events", "recipe", "names"}) result.erase(key);
  const Json json = Json::object({{"result", std::move(result)},
                                  {"progress", state.progress},
                                  {"records", recent_.size()},
                                  {"older_records", older_bytes_},
                                  {"older_digest", older_digest_.text()}});
  const std::string header = std::string(title).append(version) + json.dump() + "\n";
  NewFile file(path_);
  Digest digest;
  for (const std::string_view part : {std::string_view(header), {recent_}, {state.internals}}) {
    file.write(part);
    digest.add(part);
  }
  file.write(digest.text());
  flush_to_disk(file.descriptor(), path_);
  // The lock goes with the new file, and is held from before that has its name.
  File kept(fdopen(fcntl(file.descriptor(), F_DUPFD_CLOEXEC, 0), "w"), std::fclose);
  if (!kept || !lock(kept.get())) fail_on_file("lock", path_);
  file.commit();
  locked_ = std::move(kept);
}

void Checkpoint::attempt(const std::function<void()>& task) {
  try {
    task();
  } catch (const std::system_error& error) {
    error_ = std::string("the checkpoint is not saved: ") + error.what();
  }
}

}  // namespace genlin::cli
