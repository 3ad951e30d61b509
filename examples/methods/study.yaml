# In this folder: scatterbuf reproduce mine --configfile study.yaml
studies:
  mine:
    sets:
      J20: {generate: {instances: 20, activities: 20}}
    methods: [stc, uas, stretch, halfway]
    presets:
      stretch: {method: "stretch.py:stretch", share: 0.8}
      halfway: {command: [perl, halfway.pl], share: 0.5}
