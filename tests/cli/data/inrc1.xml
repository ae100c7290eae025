<?xml version="1.0" encoding="utf-8"?>
<SchedulingPeriod ID="tiny">
  <StartDate>2010-01-01</StartDate>
  <EndDate>2010-01-07</EndDate>
  <Skills><Skill>Head</Skill></Skills>
  <ShiftTypes>
    <Shift ID="E"/>
    <Shift ID="L"><Skills><Skill>Head</Skill></Skills></Shift>
  </ShiftTypes>
  <Patterns>
    <Pattern ID="0" weight="100000">
      <PatternEntries>
        <PatternEntry index="0"><ShiftType>None</ShiftType><Day>Friday</Day></PatternEntry>
        <PatternEntry index="1"><ShiftType>Any</ShiftType><Day>Saturday</Day></PatternEntry>
        <PatternEntry index="2"><ShiftType>Any</ShiftType><Day>Sunday</Day></PatternEntry>
      </PatternEntries>
    </Pattern>
  </Patterns>
  <Contracts>
    <Contract ID="0">
      <MaxNumAssignments on="1" weight="100">2</MaxNumAssignments>
      <MinNumAssignments on="0" weight="5">9</MinNumAssignments>
      <MinConsecutiveWorkingDays on="1" weight="1000">2</MinConsecutiveWorkingDays>
      <WeekendDefinition>FridaySaturdaySunday</WeekendDefinition>
      <CompleteWeekends weight="1">true</CompleteWeekends>
      <IdenticalShiftTypesDuringWeekend weight="10">true</IdenticalShiftTypesDuringWeekend>
      <AlternativeSkillCategory weight="10000">true</AlternativeSkillCategory>
      <UnwantedPatterns><Pattern>0</Pattern></UnwantedPatterns>
    </Contract>
  </Contracts>
  <Employees>
    <Employee ID="0"><ContractID>0</ContractID><Skills><Skill>Head</Skill></Skills></Employee>
    <Employee ID="1"><ContractID>0</ContractID></Employee>
  </Employees>
  <CoverRequirements>
    <DayOfWeekCover><Day>Friday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Saturday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Sunday</Day><Cover><Shift>L</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
  </CoverRequirements>
  <DayOffRequests>
    <DayOff weight="7"><EmployeeID>0</EmployeeID><Date>2010-01-01</Date></DayOff>
  </DayOffRequests>
</SchedulingPeriod>
