-- Run by test_ardour_window.py. Makes a session with the instrument on a MIDI track.

AudioEngine:set_backend("None (Dummy)", "", "")
local session = assert(create_session(os.getenv("SESSION_FOLDER"), "noise", 48000))
local track = session:new_midi_track(
  ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1), ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2), true,
  ARDOUR.PluginInfo(), nil, nil, 1, "Noise", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
local processor = ARDOUR.LuaAPI.new_plugin(session, "Noisewright", ARDOUR.PluginType.VST3, "")
assert(track:add_processor_by_index(processor, 0, nil, true) == 0)
session:save_state("", false, false, false, false, false)
session, track, processor = nil, nil, nil
collectgarbage()
close_session()
