import { describeConformance } from '../support/conformance.ts'

describeConformance('Stubwire answers as WireMock did')
