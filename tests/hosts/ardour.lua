-- Run by test_ardour.py. Puts each plugin on a track, then saves, closes and reopens the session.
-- Each finding is a line of tab-separated fields that starts with "found".

local folder = os.getenv("SESSION_FOLDER")
-- As shares of each control's travel.
local CHANGES = { Type = 0, Level = 0.575, Width = 0.25 }
local PLUGINS = { "Noisewright", "Noisewright FX" }

local function controls(processor)
  local plugin, found, index = processor:to_insert():plugin(0), {}, 0
  for port = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_is_control(port) then
      found[plugin:parameter_label(port)] = index
      index = index + 1
    end
  end
  return found
end

local function add_track(session, name)
  local track = session:new_audio_track(
    2, 2, nil, 1, name, ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
  local processor = ARDOUR.LuaAPI.new_plugin(session, name, ARDOUR.PluginType.VST3, "")
  assert(not processor:isnil(), name .. " did not load")
  assert(track:add_processor_by_index(processor, 0, nil, true) == 0, name .. " does not fit")
  for label, value in pairs(CHANGES) do
    assert(ARDOUR.LuaAPI.set_processor_param(processor, controls(processor)[label], value))
  end
end

local function report(session, stage)
  -- Long enough for a meter to fall from any louder start.
  sleep(3)
  for _, name in ipairs(PLUGINS) do
    local track = session:route_by_name(name)
    local processor = track:nth_plugin(0)
    local peak_db = track:peak_meter():meter_level(0, ARDOUR.MeterType.MeterPeak)
    print("found", stage, name, "peak_db", peak_db)
    for label, index in pairs(controls(processor)) do
      print("found", stage, name, label, (ARDOUR.LuaAPI.get_processor_param(processor, index)))
    end
  end
end

AudioEngine:set_backend("None (Dummy)", "", "")
local session = assert(create_session(folder, "noise", 48000))
for _, name in ipairs(PLUGINS) do
  add_track(session, name)
end
report(session, "saved")
session:save_state("", false, false, false, false, false)
session = nil
collectgarbage()
close_session()

report(assert(load_session(folder, "noise")), "reopened")
collectgarbage()
close_session()
