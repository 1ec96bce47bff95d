// Runs the test classes of Steinberg's VST3 SDK on each plugin in a bundle, for test_steinberg.py.

#include <iostream>

#include "public.sdk/source/vst/hosting/hostclasses.h"
#include "public.sdk/source/vst/hosting/plugprovider.h"
#include "public.sdk/source/vst/testsuite/vsttestsuite.h"
#include "public.sdk/source/vst/utility/stringconvert.h"

using namespace Steinberg;
using namespace Steinberg::Vst;

DEF_CLASS_IID(ITest)
DEF_CLASS_IID(ITestResult)

struct Messages : U::ImplementsNonDestroyable<U::Directly<ITestResult>> {
    void PLUGIN_API addErrorMessage(const tchar* text) override {
        std::cout << "note: " << Vst::StringConvert::convert(text) << "\n";
    }
    void PLUGIN_API addMessage(const tchar*) override {}
};

template <typename Test, typename... Arguments> void run(Arguments... arguments) {
    Messages messages;
    auto test = owned(new Test(arguments...));
    bool passed = test->setup() && test->run(&messages);
    passed = test->teardown() && passed;
    std::cout << (passed ? "passed: " : "FAILED: ") << test->getName() << std::endl;
}

template <typename... Tests> void runPlain(PlugProvider* plugin) { (run<Tests>(plugin), ...); }

template <typename... Tests> void runWithAudio(PlugProvider* plugin) {
    (run<Tests>(plugin, kSample32), ...);
}

int main(int, char** arguments) {
    std::string error;
    auto module = VST3::Hosting::Module::create(arguments[1], error);
    if (!module) {
        std::cerr << error << "\n";
        return 1;
    }
    auto host = owned(new HostApplication);
    PluginContextFactory::instance().setPluginContext(host);
    for (auto& info : module->getFactory().classInfos()) {
        auto plugin = owned(new PlugProvider(module->getFactory(), info, true));
        if (!plugin->initialize()) return 1;
        // Like the validator, this leaves out InvalidStateTransitionTest and
        // RepeatIdenticalStateTransitionTest, which want opposite answers to one call.
        runPlain<EditorClassesTest, ScanBussesTest, ScanParametersTest, MidiMappingTest,
                 MidiLearnTest, UnitInfoTest, ProgramInfoTest, TerminateInitializeTest,
                 UnitStructureTest,
                 BusConsistencyTest, BusInvalidIndexTest, BusActivationTest,
                 CheckAudioBusArrangementTest, SideChainArrangementTest, NoteExpressionTest,
                 KeyswitchTest, ProcessContextRequirementsTest, ParameterFunctionNameTest>(plugin);
        runWithAudio<ValidStateTransitionTest, SuspendResumeTest, ProcessTest, ProcessThreadTest,
                     SilenceFlagsTest, SilenceProcessingTest, FlushParamTest, FlushParamTest2,
                     FlushParamTest3, VariableBlockSizeTest, ProcessFormatTest,
                     BypassPersistenceTest, ProcessTailTest, ProcessInputOverwritingTest>(plugin);
        for (auto speakers : {SpeakerArr::kMono, SpeakerArr::kStereo, SpeakerArr::k51})
            run<SpeakerArrangementTest>(plugin.get(), kSample32, speakers, speakers);
        for (bool isSampleAccurate : {false, true})
            run<AutomationTest>(plugin.get(), kSample32, 100, 1, isSampleAccurate);
    }
}
