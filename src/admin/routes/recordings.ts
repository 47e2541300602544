import { bodyOf, type Route, thenEmptyObject } from '../route.ts'

export const recordingRoutes: Route[] = [
  {
    method: 'POST',
    path: '/recordings/start',
    summary: 'Start recording',
    takes: 'recordSpec',
    handle: (call) => thenEmptyObject(call.admin.startRecording(bodyOf(call))),
  },
  {
    method: 'POST',
    path: '/recordings/stop',
    summary: 'Stop recording, and add the recorded stubs',
    gives: 'recordResult',
    handle: ({ admin }) => admin.stopRecording(),
  },
  {
    method: 'GET',
    path: '/recordings/status',
    summary: 'Say whether a recording is under way',
    gives: 'recordingStatus',
    handle: async ({ admin }) => ({ status: await admin.getRecordingStatus() }),
  },
  {
    method: 'POST',
    path: '/recordings/snapshot',
    summary: 'Make stubs from the proxied exchanges in the journal',
    takes: 'recordSpec',
    gives: 'recordResult',
    handle: (call) => call.admin.takeSnapshot(bodyOf(call, {})),
  },
]
