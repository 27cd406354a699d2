#include "gateway/service/reload_step.h"

#include <new>

#include "gateway/http/log.h"

namespace viewgate {

bool TryStep(const std::function<void()>& step) {
  try {
    step();
    return true;
  } catch (const InputError& error) {
    for (const Diagnostic& diagnostic : error.diagnostics()) Log(diagnostic);
  } catch (const std::bad_alloc&) {
    LogError("out of memory");
  } catch (const std::exception& error) {
    LogError(error.what());
  }
  return false;
}

}  // namespace viewgate
