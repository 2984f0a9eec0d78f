<?xml version="1.0" encoding="UTF-8"?>
<?eclipse version="3.4"?>
<plugin id="org.example.whittle">
  <extension point="org.whittle.element">
    <element id="CR" class="org.example.whittle.CrouzeixRaviart" description="Crouzeix-Raviart: linear, continuous at facet midpoints"/>
  </extension>
  <extension point="org.whittle.solver">
    <solver id="dense" class="org.example.whittle.DenseSolver" description="Dense LU, for small systems"/>
  </extension>
  <extension point="org.whittle.fieldModel">
    <fieldModel id="waves" class="org.example.whittle.Waves" description="A standing wave of random phase and height"/>
  </extension>
  <extension point="org.whittle.command">
    <command id="volume" class="org.example.whittle.VolumeCommand" description="Measures a mesh."/>
  </extension>
</plugin>
