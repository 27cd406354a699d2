-- A wrk script that asks for each of its arguments in turn, and ends with one line of JSON.

local requests, turn = {}, 0

function init(targets)
  for index, target in ipairs(targets) do requests[index] = wrk.format("GET", target) end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function done(summary)
  local errors = summary.errors
  print(string.format('{"requests":%d,"seconds":%f,"failed":%d}', summary.requests,
    summary.duration / 1e6,
    errors.connect + errors.read + errors.write + errors.timeout + errors.status))
end
