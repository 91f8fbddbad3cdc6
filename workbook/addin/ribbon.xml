<?xml version="1.0" encoding="UTF-8"?>
<!-- A control's tag names a button in acpp_xl/addin/buttons/actions.py and, after a space, its argument. -->
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="acppTab" label="Crew Pairing">
        <group id="acppPlan" label="Plan">
          <button id="acppOptimize" tag="optimize" onAction="AcppPressed" size="large" imageMso="MacroPlay"
                  label="Optimize pairings" screentip="Optimize pairings"
                  supertip="Build the best pairings for this workbook's legs and rules, unsaved edits included, and write the result sheets."/>
          <menu id="acppMethods" imageMso="FunctionWizard" label="Optimize with" screentip="Optimize with one method"
                supertip="Use this method for one run. The Rules sheet stays as it is.">
            <button id="acppAuto" tag="optimize auto" onAction="AcppPressed" label="auto" screentip="auto"
                    supertip="Exact, and the fastest."/>
            <button id="acppMip" tag="optimize mip" onAction="AcppPressed" label="mip" screentip="mip"
                    supertip="The arc-flow integer program. Exact, for small instances."/>
            <button id="acppMipC" tag="optimize mip+c" onAction="AcppPressed" label="mip+c" screentip="mip+c"
                    supertip="The arc-flow program with a lower bound on crews."/>
            <button id="acppSp" tag="optimize sp" onAction="AcppPressed" label="sp" screentip="sp"
                    supertip="Set partitioning by column generation."/>
            <button id="acppSpG" tag="optimize sp+g" onAction="AcppPressed" label="sp+g" screentip="sp+g"
                    supertip="Set partitioning with extra columns from random duals."/>
            <button id="acppSplit" tag="optimize split" onAction="AcppPressed" label="split" screentip="split"
                    supertip="A heuristic: order the legs first, then cut the order into pairings."/>
          </menu>
          <button id="acppCheck" tag="check_plan" onAction="AcppPressed" imageMso="DataValidation"
                  label="Check plan" screentip="Check plan"
                  supertip="Check the input and your manual plan against the rules."/>
          <button id="acppCopy" tag="copy_to_manual" onAction="AcppPressed" imageMso="Copy"
                  label="Copy to Manual plan" screentip="Copy to Manual plan"
                  supertip="Put the optimized plan on the Manual plan sheet, to edit, lock and check by hand."/>
        </group>
        <group id="acppStudy" label="Study">
          <button id="acppWhatIf" tag="what_if" onAction="AcppPressed" imageMso="WhatIfAnalysisMenu"
                  label="What-if" screentip="What-if"
                  supertip="Move each limit one step looser and one tighter, to see which rule costs a crew."/>
          <button id="acppCompare" tag="compare_methods" onAction="AcppPressed" imageMso="ChartTypeColumnInsertGallery"
                  label="Compare methods" screentip="Compare methods"
                  supertip="Run every method and set their results side by side. This can take minutes."/>
        </group>
        <group id="acppFiles" label="Workbook">
          <button id="acppNew" tag="new_workbook" onAction="AcppPressed" imageMso="FileNew"
                  label="New workbook" screentip="New workbook"
                  supertip="Open an empty workbook for legs and rules."/>
          <menu id="acppExamples" imageMso="FileOpen" label="Open example" screentip="Open example"
                supertip="Open an invented schedule that is ready to optimize.">
            <button id="acppExample" tag="open_example" onAction="AcppPressed" label="A week of same-day pairings"
                    screentip="Open example" supertip="An invented week of a small Bogotá airline."/>
            <button id="acppNights" tag="open_example overnights" onAction="AcppPressed" label="With overnights"
                    screentip="Open example" supertip="A small invented schedule with night stops."/>
          </menu>
          <button id="acppImport" tag="import_schedule" onAction="AcppPressed" imageMso="ImportExcel"
                  label="Import schedule" screentip="Import schedule"
                  supertip="Open a workbook, CSV or SSIM file as a new workbook with the current rules. Nothing is overwritten."/>
          <button id="acppExport" tag="export_hand_off" onAction="AcppPressed" imageMso="ExportExcel"
                  label="Export hand-off" screentip="Export hand-off"
                  supertip="Save the results as a values-only workbook and a CSV, for colleagues and rostering tools."/>
          <button id="acppHelp" tag="show_help" onAction="AcppPressed" imageMso="Help"
                  label="Help" screentip="Help" supertip="Open a page on the buttons and the formulas."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
