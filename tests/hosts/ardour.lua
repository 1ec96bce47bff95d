-- Run by test_ardour.py. Puts each plugin on a track, then saves, closes and reopens the session.
-- Then it plays and bounces pink noise on tracks of several widths.
-- Each finding is a line that starts with "found".

local folder = os.getenv("SESSION_FOLDER")
-- xorshift at -30 dB. Ardour takes a choice by its index, and a number as a share of its travel.
local CHANGES = { Type = 15, Level = 0.575, Chaos = 0.25 }
local BOUNCE_FRAMES = 120 * 48000
local PLUGINS = { "Noisewright", "Noisewright FX" }

local function say(...)
  print(table.concat({ "found", ... }, "|"))
end

local function controls(processor)
  local plugin, found, index = processor:to_insert():plugin(0), {}, 0
  for port = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_is_control(port) then
      found[plugin:parameter_label(port)] = index
      index = index + 1
    end
  end
  -- Ardour's name for each of the parameters that carry MIDI controllers.
  found.hidden = nil
  return found
end

local function add_track(session, title, name, channels, changes)
  local track = session:new_audio_track(
    channels, channels, nil, 1, title, ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
  local processor = ARDOUR.LuaAPI.new_plugin(session, name, ARDOUR.PluginType.VST3, "")
  assert(not processor:isnil(), name .. " did not load")
  assert(track:add_processor_by_index(processor, 0, nil, true) == 0, name .. " does not fit")
  for label, value in pairs(changes) do
    assert(ARDOUR.LuaAPI.set_processor_param(processor, controls(processor)[label], value))
  end
  return track, processor
end

-- A meter takes a while to fall from a louder start. The count only ends a hang.
local function settled_peak_db(track)
  local last_db, peak_db = math.huge, nil
  for _ = 1, 60 do
    sleep(1)
    peak_db = track:peak_meter():meter_level(0, ARDOUR.MeterType.MeterPeak)
    if math.abs(peak_db - last_db) < 0.05 then
      break
    end
    last_db = peak_db
  end
  return peak_db
end

local function report(session, stage)
  for _, name in ipairs(PLUGINS) do
    local track = session:route_by_name(name)
    local processor = track:nth_plugin(0)
    say(stage, name, "peak_db", settled_peak_db(track))
    for label, index in pairs(controls(processor)) do
      say(stage, name, label, (ARDOUR.LuaAPI.get_processor_param(processor, index)))
    end
  end
end

AudioEngine:set_backend("None (Dummy)", "", "")
local session = assert(create_session(folder, "noise", 48000))
for _, name in ipairs(PLUGINS) do
  add_track(session, name, name, 2, CHANGES)
end
report(session, "saved")
session:save_state("", false, false, false, false, false)
session = nil
collectgarbage()
close_session()

session = assert(load_session(folder, "noise"))
report(session, "reopened")
for _, name in ipairs(PLUGINS) do
  for _, channels in ipairs({ 1, 2, 6 }) do
    local title = name .. " " .. channels
    local track, processor = add_track(session, title, name, channels, { Seed = 7 })
    sleep(1)
    say("live", title, "peak_db", track:peak_meter():meter_level(0, ARDOUR.MeterType.MeterPeak))
    -- Each channel goes to a file of its own in the session's folder.
    track:bounce_range(0, BOUNCE_FRAMES, ARDOUR.InterThreadInfo(), processor, true, title, false)
  end
end
session:save_state("", false, false, false, false, false)
session = nil
collectgarbage()
close_session()
